//! Which modules of a crate import which, read from the source's text.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The text of each module, without comments or tests, by a name such as `viewer::api`.
pub(crate) struct Crate(BTreeMap<String, String>);

impl Crate {
    pub(crate) fn read(folder: &Path) -> Self {
        let mut files = Vec::new();
        read_modules(&folder.join("src"), "", &mut files);
        Self::new(files.iter().map(|(name, text)| (&**name, &**text)))
    }

    pub(crate) fn new<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let code = |(name, text): (&str, &str)| {
            let lines = text.split("mod tests {").next().unwrap().lines();
            let code = lines.flat_map(|line| [line.split("//").next().unwrap(), " "]);
            (name.to_owned(), code.collect())
        };
        Self(files.into_iter().map(code).collect())
    }

    pub(crate) fn modules_that_say(&self, text: &str) -> impl Iterator<Item = &str> {
        let modules = self.0.iter().filter(move |(_, code)| code.contains(text));
        modules.map(|(name, _)| name.as_str())
    }

    /// Each set of sibling modules that import each other. A module answers for all inside it.
    pub(crate) fn circles(&self) -> Vec<String> {
        let mut imports = BTreeMap::<String, BTreeSet<String>>::new();
        for (module, code) in &self.0 {
            for path in paths(code) {
                if let Some([from, to]) = siblings(module, &self.owner(module, &path)) {
                    imports.entry(from).or_default().insert(to);
                }
            }
        }
        let reach = |start| {
            let (mut reached, mut next) = (BTreeSet::new(), vec![start]);
            while let Some(module) = next.pop() {
                let others = imports.get(module).into_iter().flatten();
                next.extend(others.filter(|&other| reached.insert(other)));
            }
            reached
        };
        let circle = |module| {
            let members = reach(module)
                .into_iter()
                .filter(|it| reach(it).contains(module));
            Vec::from_iter(members.cloned()).join(", ")
        };
        let circles = BTreeSet::from_iter(imports.keys().map(circle));
        circles.into_iter().filter(|it| !it.is_empty()).collect()
    }

    /// The module that defines what `path` names, as seen from `module`. Re-exports are followed.
    fn owner(&self, module: &str, path: &[&str]) -> String {
        let Some((&name, rest)) = path.split_first() else {
            return module.to_owned();
        };
        let child = join(module, name);
        match name {
            "crate" => self.owner("", rest),
            "self" => self.owner(module, rest),
            "super" => self.owner(module.rsplit_once("::").unwrap_or_default().0, rest),
            _ if self.0.contains_key(&child) => self.owner(&child, rest),
            _ => {
                let statements = self.0[module].split("use ").skip(1);
                let mut used = statements.flat_map(|it| paths(it.split(';').next().unwrap()));
                match used.find(|path| path[0] != name && path.last() == Some(&name)) {
                    Some(path) => self.owner(module, &[&path, rest].concat()),
                    None => module.to_owned(),
                }
            }
        }
    }
}

fn read_modules(path: &Path, module: &str, files: &mut Vec<(String, String)>) {
    for entry in path.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = match path.file_stem().unwrap().to_str().unwrap() {
            "tests" | "bin" => continue,
            "lib" | "main" | "mod" => module.to_owned(),
            name => join(module, name),
        };
        if path.is_dir() {
            read_modules(&path, &name, files);
        } else if path.extension().is_some_and(|it| it == "rs") {
            files.push((name, fs::read_to_string(path).unwrap()));
        }
    }
}

fn join(module: &str, name: &str) -> String {
    format!("{module}::{name}")
        .trim_start_matches(':')
        .to_owned()
}

/// The two siblings that hold these modules, or None if one holds the other. The root of the crate
/// counts as a sibling of its modules.
fn siblings(a: &str, b: &str) -> Option<[String; 2]> {
    let [a, b] = [a, b].map(|name| Vec::from_iter(name.split("::")));
    let depth = a.iter().zip(&b).position(|(a, b)| a != b)?;
    Some([a, b].map(|names| names[..=depth].join("::")))
}

/// Every path with a `::` in it. `a::{b, c::d}` gives `a::b` and `a::c::d`.
fn paths(code: &str) -> Vec<Vec<&str>> {
    let is_in_name = |it: char| it.is_alphanumeric() || it == '_';
    // Each open brace has the path that leads to it, which is empty for a block.
    let (mut paths, mut path, mut braces) = (Vec::new(), Vec::new(), Vec::new());
    let mut rest = code;
    while let Some(symbol) = rest.chars().next() {
        let name = &rest[..rest.find(|it| !is_in_name(it)).unwrap_or(rest.len())];
        rest = &rest[name.len().max(symbol.len_utf8())..];
        if symbol == '{' {
            braces.push(std::mem::take(&mut path));
        } else if name.is_empty() {
            path.clear();
            braces.pop_if(|_| symbol == '}');
        } else {
            if path.is_empty() {
                path = braces.last().cloned().unwrap_or_default();
            }
            path.push(name);
            match rest.strip_prefix("::") {
                Some(more) => rest = more,
                None => paths.extend(Some(std::mem::take(&mut path)).filter(|it| it.len() > 1)),
            }
        }
    }
    paths
}
