//! Shapes from text files and pictures, and files as people save them.

mod common;

use std::fs;
use std::io::Cursor;

use common::Desk;
use image::{GrayImage, ImageFormat, Luma, Rgba, RgbaImage};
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

/// A PNG that is stored upside down, with EXIF orientation 3.
fn turned_by_its_metadata() -> Vec<u8> {
    let exif = b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x03\0\0\0\0\0\0";
    let mut bytes = Vec::new();
    let mut writer = png::Encoder::new(&mut bytes, 3, 2).write_header().unwrap();
    writer.write_chunk(png::chunk::eXIf, exif).unwrap();
    writer.write_image_data(&[0, 0, 0, 255, 255, 0]).unwrap();
    drop(writer);
    bytes
}

#[test]
fn a_mask_of_zeros_and_ones_is_read_with_a_warning() {
    let (map, said) = imported(picture(ColorType::Grayscale, &[1], &[0]), "");
    assert_eq!(map, imported(MAP, "").0);
    assert!(said.contains("read as a mask"), "{said}");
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
        picture(ColorType::Grayscale, &[100], &[150]),
        picture(ColorType::Grayscale, &[5], &[30]),
        turned_by_its_metadata(),
        picture(ColorType::Rgb, &[255, 255, 0], &[255; 3]),
        picture(ColorType::Rgb, &[0; 3], &[0, 100, 200]),
        picture(ColorType::Rgba, &[255, 0, 0, 255], &[0; 4]),
        picture(ColorType::Rgba, &[255; 4], &[0; 4]),
        "P1\n# A comment.\n3 2\n1 0 0\n1 1 1\n".into(),
        "\u{feff}P2\r\n3 2 1\r\n0 1 1 0 0 0\r\n".into(),
        b"P4 3 2\n\x80\xe0".into(),
        "type octile\nheight 2\nwidth 3\nmap\n.@T\n.G.\n".into(),
        "1,0,0\n1,1,1\n,,\n".into(),
        "1,,\r\n1,1,1".into(),
        "sep=;\n1,0;0,0;0,0\n\"1\";\"1\";\"1\"".into(),
        "TRUE\tFALSE\tFALSE\nTRUE\tTRUE\tTRUE".into(),
        "# From NumPy\n1.0e+00 0.0e+00 0.0e+00\n1.0e+00 1.0e+00 1.0e+00".into(),
        "100\n111".into(),
        "[[1, 0, 0], [1, 1, 1]]".into(),
        "[\n [\n  1,\n  0\n ],\n [\n  1,\n  1,\n  1\n ]\n]".into(),
    ] {
        assert_eq!(desk_with(shape).expect(0, CHECK), expected);
    }
}

/// The map that `init` writes for a file, and what it says.
#[track_caller]
fn imported(file: impl AsRef<[u8]>, options: &str) -> (String, String) {
    let desk = Desk::new();
    desk.write("logo", file);
    let said = desk.expect(0, &format!("init --shape logo {options}"));
    desk.expect(0, "check scenario.toml");
    let scenario: toml::Table = desk.read("scenario.toml").parse().unwrap();
    (scenario["shape"]["map"].as_str().unwrap().to_owned(), said)
}

/// The map's L in black on white, with boxes of `scale` by `scale` pixels.
fn large_picture(scale: u32, format: ImageFormat) -> Vec<u8> {
    let pixel = |x, y| Luma([if x < scale || y >= scale { 0 } else { 255 }]);
    let picture = image::DynamicImage::from(GrayImage::from_fn(3 * scale, 2 * scale, pixel));
    let mut bytes = Cursor::new(Vec::new());
    picture.into_rgb8().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

#[test]
fn a_picture_in_any_format_is_scaled_to_its_width() {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, Pnm};
    for format in [Png, Jpeg, Gif, Bmp, Pnm] {
        let (map, said) = imported(large_picture(25, format), "--width 3");
        assert_eq!(map, "#..\nE##\n", "{format:?}");
        assert!(
            said.contains("no root was given, so it is box [0, 0]"),
            "{said}"
        );
    }
    assert_eq!(
        imported("10\n11", "--width 4").0,
        "##..\n##..\n####\nE###\n"
    );
    assert_eq!(imported(MAP, "--set shape.gate=east").0, "#..\n##E\n");
}

#[test]
fn a_large_picture_is_shrunk_unless_a_scenario_names_it() {
    let desk = desk_with(large_picture(200, ImageFormat::Png));
    assert!(desk.expect(2, CHECK).contains("`shape.width`"));
    let said = desk.expect(0, "check 'mes scénarios/forme à moi'");
    assert!(
        said.contains("64 boxes") && said.contains("scaled to 12 boxes"),
        "{said}"
    );
    desk.expect(
        0,
        "run 'mes scénarios/forme à moi' --set shape.width=3 --engine sim",
    );
}

#[test]
fn the_threshold_and_inverting_choose_what_is_in() {
    let greys = "P2 4 1 255 0 100 180 255 ";
    assert_eq!(imported(greys, "").0, "E#\n");
    assert_eq!(imported(greys, "--set shape.threshold=80%").0, "E##\n");
    assert_eq!(imported(greys, "--set shape.invert=true").0, "..E#\n");
    let said = Desk::new().expect(2, "check holes --set shape.width=3");
    assert!(said.contains("does not apply"), "{said}");
}

#[test]
fn white_is_in_a_coloured_cut_out_but_not_in_a_black_drawing() {
    for (ink, expected) in [([0, 0, 0, 255], "E\n"), ([200, 0, 0, 255], "E#\n")] {
        let pixel = |x, _| Rgba([ink, [255; 4], [0; 4]][x as usize]);
        let mut bytes = Cursor::new(Vec::new());
        RgbaImage::from_fn(3, 1, pixel)
            .write_to(&mut bytes, ImageFormat::Png)
            .unwrap();
        assert_eq!(imported(bytes.into_inner(), "").0, expected);
    }
}

#[test]
fn headings_and_row_numbers_are_not_boxes() {
    for grid in [
        "My logo\n\nA;B;C\n1;0;0\n1;1;1",
        "0,1,2\n1,0,0\n1,1,1",
        ",0,1,2\n0,1,0,0\n1,1,1,1",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1,0,0\n\"2\",1,1,1",
    ] {
        let (map, said) = imported(grid, "");
        assert_eq!(map, "#..\nE##\n", "{grid}");
        assert!(said.contains("taken for a heading"), "{said}");
    }
}

#[test]
fn specks_are_dropped_and_islands_are_drawn() {
    let (map, said) = imported("11101\n11100\n11100", "");
    assert_eq!(map, "###\n###\nE##\n");
    assert!(
        said.contains("a speck") && said.contains("[4, 2]"),
        "{said}"
    );
    let said = desk_with("111011\n111011\n111000").expect(2, CHECK);
    assert!(said.contains("###.xx ###.xx ###..."), "{said}");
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
    desk.expect(0, "sweep 'mes scénarios/é.toml' --seeds 1 --out edited");
    assert!(
        desk.expect(2, "merge all edited --out mixed")
            .contains("not from the same sweep")
    );
}

#[test]
fn a_bad_shape_file_is_explained() {
    let whole = picture(ColorType::Grayscale, &[0], &[255]);
    for (shape, phrase) in [
        (
            picture(ColorType::Grayscale, &[255], &[255]),
            "nothing in the file",
        ),
        ("P5 60000 60000 255 ".into(), "the limit is 25000000 pixels"),
        ("#N/A,1\n1,1".into(), "`#N/A` in column 1 of line 1"),
        ("1\t1\n\t\n1\t1".into(), "not joined"),
        ("1,0\n1,2".into(), "`2` in column 2 of line 2"),
        ("type octile\nheight 3\nmap\n..\n..".into(), "header says 3"),
        ("<svg></svg>".into(), "save a picture as PNG"),
        (b"PK\x03\x04\0\0".into(), "spreadsheet as CSV"),
        (
            picture(ColorType::Grayscale, &[255], &[0]),
            "root box is not in the shape",
        ),
        (whole[..50].to_vec(), "damaged"),
        (b"\xff\xd8\xff\xe0\0\x10JFIF\0\0".to_vec(), "damaged"),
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
    assert!(desk.expect(0, CHECK).contains("it is box [2, 0]"));
    assert!(
        desk.expect(2, &format!("{CHECK} --set shape.file=gone"))
            .contains("cannot read")
    );
}
