//! The first shape: from a map in the scenario, from a file, or from the seed.

use sculpt_grid::{Shape, Side};
use sculpt_model::random::Stream;

use super::keys::Draft;
use super::{map, random};
use crate::cache::Files;
use crate::error::Problem;
use crate::shape_file::Options;
use crate::warnings::Warnings;

pub(crate) fn resolve(
    draft: &Draft,
    files: &Files,
    stream: &mut Stream,
    warnings: &mut Warnings,
) -> Result<Shape, Problem> {
    let (gate, root) = (draft.shape.gate, draft.shape.root);
    let options = Options {
        width: draft.shape.width,
        threshold: draft.shape.threshold,
        invert: draft.shape.invert.unwrap_or(false),
        root,
        shrink_to_fit: files.shrink_to_fit,
    };
    match (&draft.shape.map, &draft.shape.file, draft.random.boxes) {
        (Some(map), None, None) => {
            options.refuse_for("`shape.map`")?;
            map::read(map, gate, root)
        }
        (None, Some(file), None) => from_file(files, file, options, gate, "shape", warnings)
            .map_err(|problem| problem.at_key("shape.file")),
        (None, None, Some(boxes)) if root.is_none() => {
            options.refuse_for("a random shape")?;
            Ok(random::shape(boxes, gate, stream))
        }
        (None, None, Some(_)) => Err(Problem::new(
            "a random shape has its own root",
            "take `root` out",
        )
        .at_key("shape.root")),
        (None, None, None) => {
            let help = "the smallest scenario is these two lines:\n[shape]\nmap = \"E\"";
            Err(Problem::new("the scenario has no `shape.map`", help).at_key("shape"))
        }
        _ => {
            let help = "keep one of `shape.map`, `shape.file` and `random.boxes`";
            Err(Problem::new("the scenario has more than one shape", help)
                .at_keys(["random.boxes", "shape.file"]))
        }
    }
}

/// `table` is the one whose keys gave the `options`.
pub(crate) fn from_file(
    files: &Files,
    name: &str,
    options: Options,
    gate: Side,
    table: &str,
    warnings: &mut Warnings,
) -> Result<Shape, Problem> {
    let drawing = files.cache.drawing(&files.folder.join(name), options)?;
    drawing
        .warnings
        .into_iter()
        .for_each(|it| warnings.push(it));
    let mut root = options.root;
    if root.is_none()
        && let Some(chosen) = map::choose_root(&drawing.map, gate)?
    {
        warnings.push(format!(
            "no root was given, so it is box {chosen}; `{table}.root` sets it"
        ));
        root = Some(chosen);
    }
    map::read(&drawing.map, gate, root)
}
