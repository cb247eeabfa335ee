//! The methods that turn the interim path into the preferred path. Each is one file behind
//! [`SecondaryChange`], and nothing else in the controller knows which is in use.

mod communication;
mod interface;
mod movement;

use sculpt_model::paper::Method;

use self::communication::Communication;
pub(crate) use self::interface::{Handover, Response, SecondaryChange};
use self::movement::Movement;

pub(crate) fn by(method: Method) -> Box<dyn SecondaryChange> {
    match method {
        Method::Communication => Box::<Communication>::default(),
        Method::Movement => Box::<Movement>::default(),
    }
}
