//! Run and sweep folders keep a method as it was.

use std::fs;

use crate::lab::{Lab, MEMORY_MESSAGE, PASS_BACK, assert_says};

#[test]
fn a_run_folder_repeats_without_the_method_its_module_or_its_data() {
    let lab = Lab::new();
    lab.write("parts.py", lab.read(PASS_BACK));
    lab.write("word.txt", "kept");
    let code =
        "from parts import PassBack\nclass Mine(PassBack):\n    print(open('word.txt').read())";
    lab.write("mine.py", code);
    let (_, summary) = lab.run(0, "");
    assert_eq!(summary["method"], "mine.py");
    for name in ["parts.py", "word.txt", "mine.py"] {
        fs::remove_file(lab.path(name)).unwrap();
    }
    lab.expect(0, "run out/scenario.toml --engine sim --out again");
    assert_eq!(lab.json("again/summary.json")["digest"], summary["digest"]);
    assert_says(&lab.read("again/method.log"), &[": kept"]);

    // A replay needs not even the copy.
    fs::remove_dir_all(lab.path("out/method")).unwrap();
    lab.expect(0, "export out --out out.svg");
    assert_says(&lab.read("out.svg"), &["steered", ">mine.py method"]);
}

#[test]
fn a_run_leaves_no_temporary_file_on_either_engine() {
    let lab = Lab::new();
    fs::create_dir(lab.path("tmp")).unwrap();
    for engine in ["sim", "process"] {
        let mut run = lab.command(&format!(
            "run small.toml --engine {engine} --method {PASS_BACK}"
        ));
        assert!(
            run.env("TMPDIR", lab.path("tmp"))
                .output()
                .unwrap()
                .status
                .success()
        );
        assert_eq!(lab.path("tmp").read_dir().unwrap().count(), 0, "{engine}");
    }
}

#[test]
fn a_run_folder_is_named_for_the_method() {
    let lab = Lab::new();
    lab.expect(
        0,
        &format!("run small.toml --engine sim --method {PASS_BACK}"),
    );
    assert!(lab.path("runs/small-pass-back-1/report.html").exists());
}

#[test]
fn a_comparison_pairs_custom_and_built_in_methods_and_notices_an_edit() {
    let lab = Lab::new();
    let methods = ["movement", PASS_BACK, MEMORY_MESSAGE];
    let command = format!(
        "compare small.toml --methods {} --seeds 2 --out out",
        methods.join(",")
    );
    lab.expect(0, &command);
    let rows = lab.rows("out/runs.csv");
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| &*row["method"])),
        [methods; 2].concat()
    );
    assert_eq!(rows[0]["change_frames"], rows[1]["change_frames"]);
    assert_eq!(rows[0]["change_s"], rows[1]["change_s"]);
    assert_ne!(rows[0]["change_s"], rows[2]["change_s"]);

    assert_says(&lab.expect(0, &command), &["0 to go"]);
    lab.write(PASS_BACK, lab.read(PASS_BACK) + "# An edit.\n");
    lab.expect(2, &command);
}
