//! What `report.html`, its charts and the terminal's results say.

mod common;

use std::collections::BTreeMap;
use std::fs;

use common::Desk;

const FAILING_PROGRAM: &str = "def usr(robot):\n    robot.delay(3000)\n    return 1 / 0\n";

/// The text between the tags, in pieces.
fn texts(markup: &str) -> Vec<String> {
    let pieces = markup.split('<').filter_map(|it| it.split_once('>'));
    let pieces = pieces.map(|(_, text)| text.trim().to_owned());
    pieces.filter(|text| !text.is_empty()).collect()
}

fn lead(page: &str) -> String {
    let (_, rest) = page.split_once(r#"<p class="lead""#).unwrap();
    texts(&format!("<{rest}")).remove(0)
}

/// The numbers in an attribute of each element whose tag holds `wanted`.
fn attribute(svg: &str, wanted: &str, name: &str) -> Vec<Vec<f64>> {
    let numbers = |line: &str| {
        let value = line
            .split_once(&format!(" {name}=\""))?
            .1
            .split('"')
            .next()?;
        Some(value.split([' ', ',']).flat_map(str::parse).collect())
    };
    let tags = svg.lines().filter(|line| line.contains(wanted));
    tags.filter_map(numbers).collect()
}

#[track_caller]
fn assert_has(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(
            text.contains(phrase),
            "no {phrase:?} in: {:?}",
            texts(&format!("<>{text}"))
        );
    }
}

#[track_caller]
fn assert_lacks(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(
            !text.contains(phrase),
            "{phrase:?} in: {:?}",
            texts(&format!("<>{text}"))
        );
    }
}

#[test]
fn a_failure_leads_with_its_cause_and_the_fault_before_it() {
    for (scenario, expected) in [
        (
            "freeze",
            "Robots 20 and 21 collided. 0.8 s earlier, a freeze stopped the wheels of robot 20.",
        ),
        (
            "crash",
            "Node (2, 2) of the shape is empty, after a crash. \
             1.21 s earlier, a crash took robot 20 off the floor.",
        ),
        (
            "n-to-u --set radio.loss=1",
            "Robots 12 and 13 collided. The radio had delivered no frame.",
        ),
    ] {
        let desk = Desk::new();
        let said = desk.expect(1, &format!("run {scenario} --engine sim --out run"));
        let page = desk.read("run/report.html");
        assert_eq!(lead(&page), expected);
        assert_has(&page, &["sculpt view run"]);
        let picture = desk.read("run/charts/failure.svg");
        assert!(page.find(&picture).unwrap() < page.find("<dl>").unwrap());
        for text in [&said, &page] {
            assert_lacks(
                text,
                &["margin to a collision", " 1 collisions", ">1 collisions"],
            );
        }
    }
}

#[test]
fn a_failure_with_no_fault_names_the_limit_that_the_radio_broke() {
    let desk = Desk::new();
    desk.expect(
        1,
        "run paper-addition --engine sim --set radio.latency=8s --out run",
    );
    assert_has(
        &desk.read("run/report.html"),
        &[
            "No fault or radio change came before it.",
            "<code>add [1, 0]</code> was under way.",
            "Frames took up to 8",
            "within the 6.79 s that a robot rests",
        ],
    );
}

#[test]
fn the_picture_is_of_the_very_moment_and_needs_no_replay() {
    let desk = Desk::new();
    let said = desk.expect(1, "run freeze --engine sim --out whole");
    assert_has(&said, &["1 collision,"]);
    desk.expect(1, "run freeze --engine sim --no-replay --out lean");
    let picture = desk.read("lean/charts/failure.svg");
    assert!(picture == desk.read("whole/charts/failure.svg"));
    assert_has(
        &picture,
        &["The failure in step 5, at 99.08 s", "\n20\n", "\n21\n"],
    );
    assert_lacks(&picture, &["crashed", "changing"]);

    // After the legend's sample come the two robots, which just touch.
    let [x, y, r] = ["cx", "cy", "r"].map(|name| attribute(&picture, "#F28E86", name).concat());
    assert_eq!((x.len(), x[1]), (3, x[2]));
    assert!((y[2] - y[1] - 2.0 * r[1]).abs() <= 2.0, "{y:?} {r:?}");
}

#[test]
fn charts_run_to_the_violation_and_mark_it_and_the_faults() {
    let desk = Desk::new();
    desk.expect(1, "run freeze --engine sim --out run");
    for name in ["coverage", "skew", "traffic"] {
        let chart = desk.read(&format!("run/charts/{name}.svg"));
        assert_has(
            &chart,
            &["\nfreeze\n", "\ncollision\n", "simulated time (s)"],
        );
        assert_lacks(&chart, &["end of", "radio change", "copies lost"]);
        let [data, fault, violation] = ["#0072B2", "#E69F00", "#D7191C"].map(|colour| {
            let points = attribute(&chart, colour, "points").pop().unwrap();
            points[points.len() - 2]
        });
        assert!(
            fault < violation && violation <= data,
            "{name}: {fault} {violation} {data}"
        );
    }
}

#[test]
fn a_failed_program_leads_with_its_exception_and_the_faults_before_it() {
    let desk = Desk::new();
    desk.write("bot.py", FAILING_PROGRAM);
    let fault = r#"fault=[{kind="blackout", at="1s", lasts="1s"}]"#;
    desk.expect(
        1,
        &format!("run bot.py --engine sim --set swarm.robots=2 --set '{fault}' --out run"),
    );
    let page = desk.read("run/report.html");
    assert_has(
        &lead(&page),
        &[
            "program failed: ZeroDivisionError",
            "a blackout cut the radio of robots 0 and 1.",
        ],
    );
    assert_has(&page, &["At 1.00 s", "That ended at 2.00 s."]);
}

#[test]
fn a_run_names_its_protocol_and_only_what_is_there() {
    let desk = Desk::new();
    for protocol in ["paper", "guarded"] {
        let options = format!("--engine sim --protocol {protocol} --out {protocol}");
        let said = desk.expect(0, &format!("run paper-addition {options}"));
        let page = desk.read(&format!("{protocol}/report.html"));
        assert_has(
            &said,
            &[&format!("protocol {protocol}, with the movement method")],
        );
        assert_has(
            &page,
            &[&format!("method, {protocol} protocol, seed 1</h1>")],
        );
        for text in [&said, &page] {
            assert_has(
                text,
                &[
                    "between leader and follower",
                    "each robot in range",
                    "margin to",
                ],
            );
            assert_lacks(
                text,
                &[
                    "in file",
                    "disrupted",
                    "unfinished",
                    "under 50%",
                    "copies lost",
                ],
            );
        }
    }
    desk.write("still.toml", "shape.map = 'E'");
    desk.expect(0, "run still.toml --engine sim --out still");
    assert_lacks(
        &desk.read("still/report.html"),
        &["dashed square", "<td>memory"],
    );
}

#[test]
fn every_axis_has_a_quantity_and_a_unit() {
    let desk = Desk::new();
    desk.expect(
        1,
        "run blackout --engine sim --set battery.endurance=1h --out run",
    );
    desk.expect(
        0,
        "compare paper-addition --vary radio.latency=20ms,0.3s --seeds 2 --out all",
    );
    let mut charts = 0;
    for folder in ["run/charts", "all/charts"] {
        for entry in desk.path(folder).read_dir().unwrap() {
            let path = entry.unwrap().path();
            let svg = fs::read_to_string(&path).unwrap();
            // Plotters turns the y axis's label on its side, and writes the x axis's next.
            let Some((_, axes)) = svg.split_once("transform=\"rotate(270") else {
                assert!(
                    path.file_name()
                        .unwrap()
                        .to_string_lossy()
                        .starts_with("path")
                );
                continue;
            };
            for label in &texts(&format!("<{axes}"))[..2] {
                let (quantity, unit) = label.split_once(" (").expect(label);
                assert!(
                    !quantity.contains(['.', '_']) && unit.ends_with(')'),
                    "{label}"
                );
            }
            charts += 1;
        }
    }
    assert!(charts >= 25, "{charts}");
    assert_has(
        &desk.read("all/charts/change_s-by-radio-latency.svg"),
        &[
            "\ntime per change (s)\n",
            "\nradio latency (ms)\n",
            "\n300\n",
            "Median over 2 seeds",
        ],
    );
}

#[test]
fn a_comparison_leads_with_its_finding_and_its_paired_difference() {
    let desk = Desk::new();
    let said = desk.expect(0, "compare paper-addition --seeds 6 --out all");
    let page = desk.read("all/report.html");

    let rows = csv::Reader::from_path(desk.path("all/statistics.csv")).unwrap();
    let mut rows = rows
        .into_deserialize::<BTreeMap<String, String>>()
        .map(Result::unwrap);
    let row = rows
        .find(|it| it["method"] == "difference" && it["metric"] == "change_s")
        .unwrap();
    let [value, low, high] =
        ["estimate", "ci_low", "ci_high"].map(|key| row[key].parse::<f64>().unwrap());
    let finding = format!(
        "Time per change is higher with movement than with communication, by a median of \
         {value:.0} s (95% interval {low:.0} to {high:.0})."
    );
    assert_eq!(lead(&page), finding);
    for text in [&said, &page] {
        assert_has(
            text,
            &[
                &finding,
                "12 of 12 runs passed.",
                "under the paper protocol",
            ],
        );
        assert_has(
            text,
            &["There is no clear difference in standstill per change."],
        );
        assert_lacks(text, &["failed"]);
    }
    let difference = desk.read("all/charts/change_s-difference-by-method.svg");
    assert_has(&difference, &["difference in time per change (s)"]);
    assert_eq!(page.find(&difference), page.find("<svg"));

    assert_has(
        &page,
        &[
            "not drawn: pass rate, 100%;",
            "standstill per change, 0 steps",
        ],
    );
    assert!(!page.contains(&desk.read("all/charts/hold_steps-by-method.svg")));
}

#[test]
fn a_comparison_claims_nothing_from_few_seeds_or_from_failed_runs() {
    let desk = Desk::new();
    let said = desk.expect(0, "compare paper-addition --seeds 5 --out few");
    assert_has(
        &lead(&desk.read("few/report.html")),
        &["too few seeds for a finding"],
    );
    assert_lacks(&said, &["is higher", "is lower"]);

    let said = desk.expect(
        0,
        "compare paper-addition --vary radio.loss=0,1 --seeds 6 --out all",
    );
    assert_has(
        &said,
        &[
            "Time per change is higher with movement than with communication where radio loss is 0,",
            "Too many runs failed to compare it where radio loss is 1.",
            "There is no clear difference in pass rate at any radio loss tried.",
            "6 of 12 runs passed with communication, and 6 of 12 runs with movement.",
        ],
    );

    // The two methods pass equally often, so their marks lie on each other.
    let chart = desk.read("all/charts/pass_rate-by-radio-loss.svg");
    for name in ["cx", "cy"] {
        let [first, second] = ["#0072B2", "#D55E00"].map(|it| attribute(&chart, it, name).concat());
        assert_eq!((first.len(), &first[1..]), (3, &second[1..]));
    }
}
