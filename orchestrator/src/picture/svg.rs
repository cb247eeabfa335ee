//! A scene as one animated SVG, which needs no script and so plays wherever an image does.

use std::collections::BTreeSet;

use maud::{Markup, html};

use super::scene::{
    Anchor, Colour, DASHES, FAINT_OPACITY, Font, Label, Layer, PROGRESS_BAR_HEIGHT, Paint,
    Primitive, Rectangle, Robot, Scene,
};

pub(super) fn write(scene: &Scene) -> String {
    let ([width, height], floor) = (scene.size, &scene.floor);
    let duration = &format!("{}s", scene.seconds as f32);
    let (window, [view_width, view_height]) = (floor.window, floor.view.size);
    let [left, bottom] = floor.view.corner;
    let svg = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height)
            viewBox={ "0 0 " (width) " " (height) } font-family="sans-serif" fill=(css(scene.ink)) {
            rect width=(width) height=(height) rx=(scene.corner_radius) fill=(css(scene.background)) {}
            svg x=(window.corner[0]) y=(window.corner[1]) width=(window.size[0]) height=(window.size[1])
                viewBox={ (left) " " (-bottom - view_height) " " (view_width) " " (view_height) } {
                g transform="scale(1 -1)" {
                    @for it in &floor.layers { (layer(it, duration)) }
                    @for it in &floor.robots { (robot(it, scene, duration)) }
                }
            }
            @for it in &scene.overlay { (layer(it, duration)) }
            @for it in &scene.labels { (label(it)) }
            @if scene.has_progress_bar {
                rect height=(PROGRESS_BAR_HEIGHT) {
                    animate attributeName="width" values="0;100%" dur=(duration) repeatCount="indefinite" {}
                }
            }
        }
    };
    svg.into_string()
}

fn layer(layer: &Layer, duration: &str) -> Markup {
    let paths = Vec::from_iter(layer.primitives.iter().map(|it| path_data(it)));
    let (d, changes) = (&paths[0], jump("d", &paths, duration));
    html! {
        @match layer.paint {
            Paint::Fill(colour) => path fill=(css(colour)) d=(d) { (changes) },
            Paint::Stroke(colour, width) =>
                path fill="none" stroke=(css(colour)) stroke-width=(width) stroke-linecap="round" d=(d) { (changes) },
            Paint::Dashed(colour) =>
                path fill="none" stroke=(css(colour)) stroke-dasharray={ (DASHES[0]) " " (DASHES[1]) } d=(d) { (changes) },
            Paint::Faint(colour) =>
                path fill="none" stroke=(css(colour)) opacity=(FAINT_OPACITY) d=(d) { (changes) },
        }
    }
}

/// The parts are sorted, so that the data stays the same while robots only move along their path.
fn path_data(primitives: &[Primitive]) -> String {
    let parts = primitives.iter().map(|&primitive| match primitive {
        Primitive::Disc { centre, radius: r } => {
            let ([x, y], across) = (centre, 2.0 * r);
            let half = format!("a{r} {r} 0 1 0 ");
            format!("M{} {y}{half}{across} 0{half}-{across} 0", x - r)
        }
        Primitive::Line([x, y], [to_x, to_y]) => format!("M{x} {y}L{to_x} {to_y}"),
        Primitive::Rectangle(Rectangle { corner, size }) => {
            let ([x, y], [width, height]) = (corner, size);
            format!("M{x} {y}h{width}v{height}h-{width}z")
        }
    });
    // An empty value would invalidate the whole animation.
    String::from("M0 0") + &String::from_iter(BTreeSet::from_iter(parts))
}

/// The attributes hold the first keyframe, for viewers that play no animation.
fn robot(robot: &Robot, scene: &Scene, duration: &str) -> Markup {
    let radius = scene.floor.robot_radius;
    let places = Vec::from_iter(robot.places.iter().map(|[x, y]| format!("{x} {y}")));
    let fills = robot.colours.iter().map(|it| it.map_or("none".into(), css));
    let fills = Vec::from_iter(fills);
    html! {
        g transform={ "translate(" (places[0]) ")" } fill=(fills[0]) {
            (glide("translate", &places, duration))
            (jump("fill", &fills, duration))
            @if let Some(heading) = &robot.heading {
                @let turns = Vec::from_iter(heading.degrees.iter().map(|it| format!("{it:.0}")));
                g transform={ "rotate(" (turns[0]) ")" } stroke=(css(scene.ink)) stroke-width=(format!("{:.2}", heading.line_width)) {
                    (glide("rotate", &turns, duration))
                    circle r=(radius) {}
                    line x2=(radius) {}
                }
            } @else {
                circle r=(radius) {}
            }
        }
    }
}

fn label(label: &Label) -> Markup {
    let [x, y] = label.at;
    let (Font::Regular(size) | Font::Bold(size)) = label.font;
    let weight = matches!(label.font, Font::Bold(_)).then_some("bold");
    let (anchor, turn) = match label.anchor {
        Anchor::Start => (None, None),
        Anchor::Middle => (Some("middle"), None),
        Anchor::End => (Some("end"), None),
        Anchor::MiddleUpwards => (Some("middle"), Some(format!("rotate(-90 {x} {y})"))),
    };
    html! {
        text x=(x) y=(y) font-size=(size) font-weight=[weight] text-anchor=[anchor] transform=[turn] {
            // XML forbids control characters, even when escaped.
            (label.text.replace(char::is_control, " "))
        }
    }
}

/// A transform that passes smoothly through each value.
fn glide(kind: &str, values: &[String], duration: &str) -> Markup {
    html! {
        @if values.len() > 1 {
            animateTransform attributeName="transform" type=(kind) values=(values.join(";"))
                dur=(duration) repeatCount="indefinite" {}
        }
    }
}

/// An attribute that jumps to each value. Only its changes are listed, if that is shorter.
fn jump(attribute: &str, values: &[String], duration: &str) -> Markup {
    let animate = |times: Option<String>, values: String| {
        html! {
            animate attributeName=(attribute) calcMode="discrete" keyTimes=[times] values=(values)
                dur=(duration) repeatCount="indefinite" {}
        }
    };
    let changes = (0..values.len()).filter(|&i| i == 0 || values[i] != values[i - 1]);
    let time = |i: usize| format!("{:.6}", i as f64 / values.len() as f64);
    let (times, changes): (Vec<_>, Vec<_>) = changes.map(|i| (time(i), &*values[i])).unzip();
    if changes.len() == 1 {
        return html! {};
    }
    let (times, changes) = (times.join(";"), changes.join(";"));
    match times.len() + changes.len() < values.iter().map(|it| it.len() + 1).sum() {
        true => animate(Some(times), changes),
        false => animate(None, values.join(";")),
    }
}

fn css(colour: Colour) -> String {
    format!("#{}", hex::encode(colour))
}
