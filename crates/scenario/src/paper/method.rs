//! Finds the method that a scenario names, and reads the files of a custom one.

use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::Arc;

use sculpt_model::paper::custom::CustomMethod;
use sculpt_model::paper::{Method, Protocol};
use sculpt_model::program::File;

use super::keys::Draft;
use crate::cache::Files;
use crate::error::Problem;
use crate::program::{Bundle, is_python};
use crate::warnings::Warnings;
use crate::{files, limits};

/// None if the scenario names a custom method.
pub(super) fn built_in(draft: &Draft) -> Option<Method> {
    let mut methods = Method::BUILT_IN.into_iter();
    methods.find(|it| it.name() == draft.method)
}

pub(super) fn resolve(
    draft: &Draft,
    robots: u16,
    files: &Files,
    warnings: &mut Warnings,
) -> Result<Method, Problem> {
    let name = &draft.method;
    if let Some(method) = built_in(draft) {
        if !draft.params.is_empty() {
            warnings.note(format!("the {name} method takes no `params`"));
        }
        return Ok(method);
    }
    check_swarm(draft.protocol, robots)?;
    let path = files::locate(files.folder, name);
    let bundle = files.cache.method(&path, || read(&path));
    Ok(Method::Custom(Arc::new(CustomMethod {
        name: name.clone(),
        // A replay needs no method.
        files: bundle.or_else(|problem| files.is_stored.then(Arc::default).ok_or(problem))?,
        is_python: is_python(&path),
        python: (draft.custom_method.python.as_ref())
            .map(|word| files::absolute_if_file(word, files.folder, true)),
        stall_limit: draft.custom_method.stall_limit,
        params: draft.params.clone(),
    })))
}

fn read(path: &Path) -> Result<Vec<File>, Problem> {
    let problem = |message, help: &str| Problem::new(message, help).at_key("method");
    let shown = path.display();
    let Some(metadata) = path.metadata().ok().filter(|it| it.is_file()) else {
        let help =
            "give the path of the method's own file, from the scenario's folder or the current one";
        return Err(problem(format!("there is no file {shown}"), help));
    };
    if !is_python(path) && metadata.permissions().mode() & 0o111 == 0 {
        let help = "name a .py file, or an executable that speaks the method protocol";
        return Err(problem(
            format!("the method {shown} is not executable"),
            help,
        ));
    }
    Bundle::of(path).and_then(|it| it.read()).map_err(|error| {
        let help = "every robot gets a copy of the method, and of the files that it names";
        problem(format!("cannot read the method {shown}: {error}"), help)
    })
}

fn check_swarm(protocol: Protocol, robots: u16) -> Result<(), Problem> {
    if protocol == Protocol::Guarded {
        let help = "guarded robots abandon a change that goes wrong, and work out the new path for \
                    themselves. That would hide a method's mistakes, so use `protocol = \"paper\"`";
        let problem = Problem::new("a custom method cannot use the guarded protocol", help);
        return Err(problem.at_keys(["protocol", "method"]));
    }
    if robots > limits::PROGRAM_ROBOTS {
        let most = limits::PROGRAM_ROBOTS;
        let message =
            format!("a custom method can have {most} robots, and this swarm has {robots}");
        let help = "each robot runs it as a process of its own, so use a smaller shape";
        return Err(Problem::new(message, help).at_keys(["swarm.robots", "method"]));
    }
    Ok(())
}
