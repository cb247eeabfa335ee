//! A scene as a GIF, for slides and other places that play no SVG.

mod canvas;
mod encoder;

use self::canvas::Canvas;
use super::scene::{Layer, PROGRESS_BAR_HEIGHT, Paint, Primitive, Rectangle, Robot, Scene};
use crate::status::Refusal;

/// A long clip has fewer pictures for each keyframe, down to one.
pub(super) const MOST_PICTURES: usize = 1_000;

pub(super) fn write(scene: &Scene) -> Result<Vec<u8>, Refusal> {
    let floor = &scene.floor;
    // What never changes is drawn only once.
    let mut page = Canvas::new(scene.size, scene.background);
    for label in &scene.labels {
        page.write(label, scene.ink);
    }
    let mut ground = Canvas::new(floor.window.size.map(|it| it as u16), scene.background);
    ground.fit(floor.view);
    let still = floor
        .layers
        .iter()
        .take_while(|it| it.primitives.len() == 1);
    let (still, changing) = floor.layers.split_at(still.count());
    draw_layers(&mut ground, still, 0);

    let each = (MOST_PICTURES / scene.keyframes).clamp(1, scene.pictures_per_keyframe);
    let pictures = scene.keyframes * each;
    encoder::encode(pictures, scene.seconds, |picture| {
        let (keyframe, share) = (picture / each, (picture % each) as f32 / each as f32);
        let (mut page, mut ground) = (page.clone(), ground.clone());
        draw_layers(&mut ground, changing, keyframe);
        for robot in &floor.robots {
            draw_robot(&mut ground, scene, robot, keyframe, share);
        }
        page.paste(&ground, floor.window.corner);
        draw_layers(&mut page, &scene.overlay, keyframe);
        page.write(at(&scene.clock, keyframe), scene.ink);
        if scene.has_progress_bar {
            let width = usize::from(scene.size[0]) * picture / pictures;
            let bar = Rectangle::new([0.0; 2], [width as f32, PROGRESS_BAR_HEIGHT]);
            page.draw(Paint::Fill(scene.ink), &[Primitive::Rectangle(bar)]);
        }
        page
    })
}

fn draw_layers(canvas: &mut Canvas, layers: &[Layer], keyframe: usize) {
    for layer in layers {
        let primitives = at(&layer.primitives, keyframe);
        canvas.draw(layer.paint, primitives);
    }
}

/// At this `share` of the way from a keyframe to the next.
fn draw_robot(canvas: &mut Canvas, scene: &Scene, robot: &Robot, keyframe: usize, share: f32) {
    let Some(colour) = *at(&robot.colours, keyframe) else {
        return;
    };
    let [from, to] = [keyframe, keyframe + 1].map(|it| at(&robot.places, it));
    let centre @ [x, y] = [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
    let (radius, disc) = (scene.floor.robot_radius, |radius| {
        [Primitive::Disc { centre, radius }]
    });
    let Some(heading) = &robot.heading else {
        return canvas.draw(Paint::Fill(colour), &disc(radius));
    };
    let (sine, cosine) = at(&heading.degrees, keyframe).to_radians().sin_cos();
    let line = Primitive::Line(centre, [x + radius * cosine, y + radius * sine]);
    // Two discs are quicker to draw than one with an outline.
    let width = heading.line_width;
    canvas.draw(Paint::Fill(scene.ink), &disc(radius + width / 2.0));
    canvas.draw(Paint::Fill(colour), &disc(radius - width / 2.0));
    canvas.draw(Paint::Stroke(scene.ink, width), &[line]);
}

fn at<T>(track: &[T], keyframe: usize) -> &T {
    &track[keyframe.min(track.len() - 1)]
}
