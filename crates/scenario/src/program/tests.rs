use sculpt_model::program::{Placement, Pose};

use super::{parse_poses, write_poses};

#[test]
fn poses_read_the_same_however_they_were_saved() {
    let placement = |id, x, y, theta| Placement {
        id,
        pose: Pose { x, y, theta },
    };
    let expected = vec![placement(3, 0.5, -1.0, 0.0), placement(0, 0.0, 2.25, 1.5)];
    for text in [
        &write_poses(&expected),
        "3, 0.5, -1, 0\n\n0, 0, 2.25, 1.5",
        "3,\t0.5,\t-1,\t0\n0,\t0,\t2.25,\t1.5",
        "3.0,5e-1,-1,0,,\n0.0,0,2.25,1.5,,\n,,,,,\n",
        "sep=;\n3;0,5;-1;0\n0;0;2,25;1,5\n",
        "3\t0,5\t−1\t0\n0\t0\t2,25\t1,5\n",
        "# two robots\n 3  0.5 -1   0\n0 0 2.25 1.5\n",
        "\"3\",\"0,5\",\"-1\",\"0\"\n\"0\",\"0\",\"2,25\",\"1,5\"\n",
        "robot,x_m,y_m,heading\n3,0.5,-1,0\n0,0,2.25,1.5\n",
        "id,x,y,theta,comment\n3,0.5,-1,0,leader\n0,0,2.25,1.500\n",
        "X,Y,Theta (rad),ID\n0.5,-1,0,3\n0,2.25,1.5,0\n",
        "id,x,y,z,theta\n3,0.5,-1,9,0\n0,0,2.25,9,1.5\n",
        "# y,x,yaw,id\n-1,0.5,0,3\n2.25,0,1.5,0\n",
        "name,vel_x,pos_x (cm),pos_y [mm],theta\n3,9,50,-1000,0\n0,9,0,2250,1.5\n",
        "id,x_loc,Y-axis,theta_z\n3,0.5,-1,0\n0,0,2.25,1.5\n",
        "# ID, X, Y, Theta (0 to 2pi)\n3,0.5,-1,0\n0,0,2.25,1.5\n",
        "id,x,y,\n3,0.5,-1,0\n0,0,2.25,1.5\n",
        "a,b,c,d\n3,0.5,-1,0\n0,0,2.25,1.5\n",
    ] {
        assert_eq!(parse_poses(text).as_ref(), Ok(&expected), "{text}");
    }
}

#[test]
fn bad_poses_are_refused_with_their_line() {
    for (text, cause) in [
        ("", "no poses"),
        ("id,x,y,theta\n", "no poses"),
        ("0,0,0,0\n\n1,0,0\n", "line 3 has 3 values"),
        ("0,0,0,0,0\n", "line 1 has 5 values"),
        ("0,0,,0\n", "line 1: y cannot be ``"),
        ("0.5,0,0,0\n", "id cannot be `0.5`"),
        ("0,nan,0,0\n", "x cannot be `nan`"),
        ("0,0,0,inf\n", "theta cannot be `inf`"),
        ("id,x,y,battery,mass\n0,0,0,1,1\n", "the columns must be"),
        ("id,locY,locX,theta\n0,0,0,1\n", "the columns must be"),
        ("id,x (px),y (px),theta\n0,0,0,1\n", "the columns must be"),
        (
            "id,x,y,yaw,heading\n0,0,0,1,2\n",
            "either `yaw` or `heading`",
        ),
        ("0,0,0,0\n#REF!,0,0,0\n", "line 2: id cannot be"),
        ("x,y,a,b\n0,0,0,0\n", "the columns must be"),
    ] {
        let error = parse_poses(text).unwrap_err();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_height_is_no_heading_and_degrees_are_no_radians() {
    let read = |text, names| {
        let mut said = crate::warnings::Warnings::default();
        let poses = super::poses::parse_with_names(text, names, &mut said).unwrap();
        (poses[0].pose.theta, said.as_slice().concat())
    };
    let (theta, warning) = read("id,x,y,z\n0,0,0,1.5", None);
    assert!(theta == 0.0 && warning.contains("no column is the heading"));
    let (theta, warning) = read("id,x,y,Winkel (°)\n0,0,0,180", None);
    assert!(theta == std::f64::consts::PI && warning.contains("taken for theta, by its place"));
    for (text, names) in [
        ("id,x,y,theta (°)\n0,0,0,180", None),
        ("x,y,heading in degrees\n0,0,180", None),
        ("0,0,0,180", Some("id,x,y,theta_deg")),
        ("id,x,y,w\n0,0,0,180", Some("w=theta_deg")),
    ] {
        assert_eq!(
            read(text, names),
            (std::f64::consts::PI, String::new()),
            "{text}"
        );
    }
}

/// The bundle of a program in `sim_pkg/user`, among other files.
fn bundle_of(source: &str) -> (Vec<String>, Vec<String>) {
    let desk = tempfile::tempdir().unwrap();
    let others = "secret.txt shared.py user/email.txt user/other.py user/goal_1.csv user/log.txt user/plan_a.py \
        user/lib/params.py user/lib/deep/more.py user/data/a.npy user/data/b.txt user/.key.csv";
    for (name, text) in others
        .split_whitespace()
        .map(|name| (name, ""))
        .chain([("user/main.py", source)])
    {
        let path = desk.path().join("sim_pkg").join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let bundle = super::Bundle::of(&desk.path().join("sim_pkg/user/main.py")).unwrap();
    let text = |path: &std::path::Path| path.display().to_string();
    let names = bundle.data().into_iter().map(|(_, name)| text(name));
    (
        bundle.paths[1..].iter().map(|path| text(path)).collect(),
        names.collect(),
    )
}

#[test]
fn a_bundle_has_what_the_program_names_and_no_more() {
    for (source, expected) in [
        (
            "print('robot ' + str(id) + 's', '%d' % id, f'{id}', 'data')",
            "",
        ),
        ("from lib import params", "lib/deep/more.py lib/params.py"),
        ("import_module('plan_' + kind)", "plan_a.py"),
        ("sys.path.append('lib')\nimport params", "lib/params.py"),
        ("loadtxt('goal_%d.csv' % id)", "goal_1.csv"),
        ("loadtxt(name + '.csv')", "goal_1.csv"),
        ("load(f'data/{name}.npy')", "data/a.npy"),
        ("open(os.path.join('data', 'b.txt'))", "data/b.txt"),
        ("glob('data/*.npy')", "data/a.npy"),
        ("open('log.txt', 'a')", ""),
        ("LOG = 'log.txt'\nopen(LOG, 'a')", ""),
        ("LOG = 'log.txt'\nopen(LOG, 'a')\nload(LOG)", "log.txt"),
        ("out = name + '.txt'\nlog = open(out, 'w')", ""),
        ("logging.basicConfig(filename='log.txt')", ""),
        ("os.mkdir('data')\nsave('data/%s.txt' % id)", ""),
        ("import shared", "shared.py"),
        ("open('../secret.txt')", "secret.txt"),
    ] {
        assert_eq!(bundle_of(source).0.join(" "), expected, "{source}");
    }
    let (paths, names) = bundle_of("open('user/log.txt')");
    assert_eq!(
        (paths.join(" "), names.join(" ")),
        ("user/log.txt".into(), "user/log.txt log.txt".into())
    );
}
