//! Shapes from text files and pictures, and files as people save them.

mod common;

use std::fs;

use common::Desk;
use png::ColorType;

const MAP: &str = "#..\n###\n";
const FROM_FILE: &str = "shape = { file = 'forme à moi', root = [0, 0] }";
const CHECK: &str = "check 'mes scénarios/é.toml'";

fn desk_with(shape: impl AsRef<[u8]>) -> Desk {
    let desk = Desk::new();
    fs::create_dir(desk.path("mes scénarios")).unwrap();
    desk.write("mes scénarios/é.toml", FROM_FILE);
    desk.write("mes scénarios/forme à moi", shape);
    desk
}

fn picture(colour: ColorType, inside: &[u8], outside: &[u8]) -> Vec<u8> {
    let pixel = |symbol| if symbol == '#' { inside } else { outside };
    let pixels = Vec::from_iter(MAP.lines().flat_map(str::chars).flat_map(pixel).copied());
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 3, 2);
    encoder.set_color(colour);
    if colour == ColorType::Indexed {
        encoder.set_palette([255, 255, 255, 0, 0, 0].as_slice());
    }
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&pixels)
        .unwrap();
    bytes
}

#[test]
fn every_way_to_save_a_shape_gives_the_same_one() {
    let desk = Desk::new();
    desk.write("é.toml", "shape.map = '''\n#..\nE##'''");
    let expected = desk.expect(0, "check é.toml");
    for shape in [
        MAP.into(),
        "\u{feff}\r\n  #  \r\n  e##\r\n\r\n"
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        picture(ColorType::Grayscale, &[0], &[255]),
        picture(ColorType::Indexed, &[1], &[0]),
        picture(ColorType::Rgb, &[20, 10, 30], &[250, 250, 240]),
        picture(ColorType::Rgba, &[0, 0, 0, 255], &[0, 0, 0, 0]),
    ] {
        assert_eq!(desk_with(shape).expect(0, CHECK), expected);
    }
}

#[test]
fn a_run_folder_does_not_need_the_file() {
    let desk = desk_with(MAP);
    desk.expect(0, "run 'mes scénarios/é.toml' --engine sim --out run");
    fs::remove_dir_all(desk.path("mes scénarios")).unwrap();
    assert!(
        desk.expect(0, "check run/scenario.toml")
            .contains("4 boxes")
    );
}

#[test]
fn a_sweep_does_not_resume_with_another_shape() {
    let desk = desk_with(MAP);
    let sweep = "sweep 'mes scénarios/é.toml' --seeds 1 --out all";
    desk.expect(0, sweep);
    desk.write("mes scénarios/forme à moi", "###");
    assert!(desk.expect(2, sweep).contains("another sweep"));
}

#[test]
fn a_bad_shape_file_is_explained() {
    let whole = picture(ColorType::Grayscale, &[0], &[255]);
    for (shape, phrase) in [
        (
            picture(ColorType::Grayscale, &[0], &[128]),
            "column 1 of row 0",
        ),
        (
            picture(ColorType::Rgb, &[255, 0, 0], &[255; 3]),
            "neither black nor white",
        ),
        (
            picture(ColorType::Grayscale, &[255], &[0]),
            "root box is not in the shape",
        ),
        (whole[..50].to_vec(), "damaged"),
        (
            b"\xff\xd8\xff\xe0\0\x10JFIF\0\0".to_vec(),
            "neither text nor a PNG",
        ),
        ("#.#".into(), "not joined"),
    ] {
        let said = desk_with(shape).expect(2, CHECK);
        assert!(said.contains(phrase), "no {phrase:?} in: {said}");
    }
    let desk = desk_with(MAP);
    desk.write(
        "mes scénarios/é.toml",
        "shape = { file = 'forme à moi', gate = 'east' }",
    );
    assert!(desk.expect(2, CHECK).contains("`shape.root = [2, 0]`"));
    assert!(
        desk.expect(2, &format!("{CHECK} --set shape.file=gone"))
            .contains("cannot read")
    );
}
