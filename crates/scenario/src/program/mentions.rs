//! The names of files and modules that a program's text mentions. It errs towards too many.

use std::collections::BTreeSet;
use std::path::Path;

/// A quoted name with a part that the program fills in.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Pattern {
    /// What stands before, between and after the blanks.
    pieces: Vec<String>,
    /// The name of its folder, if the text gives one.
    folder: Option<String>,
}

/// Stands for a part that is filled in. No file's name has it.
const BLANK: char = '\0';
const WRITERS: &str = "mkdir( makedirs( basicConfig( FileHandler( savetxt( savefig( to_csv(";
const LISTINGS: [&str; 4] = ["listdir(", "scandir(", "iterdir(", "os.walk("];

#[derive(Debug, Default)]
pub(super) struct Mentions {
    /// Each quoted text that has no blank, as a path.
    pub paths: BTreeSet<String>,
    /// The parts of all quoted paths.
    names: BTreeSet<String>,
    patterns: BTreeSet<Pattern>,
    modules: BTreeSet<String>,
    new_folders: BTreeSet<String>,
    /// Whether the program can find its own folder, and so the one above.
    pub locates_itself: bool,
}

impl Mentions {
    pub(super) fn add(&mut self, text: &str) {
        self.locates_itself |= text.contains("__file__");
        if LISTINGS.iter().any(|call| text.contains(call)) {
            let (pieces, folder) = (vec![String::new(); 2], None);
            self.patterns.insert(Pattern { pieces, folder });
        }
        let outputs = output_variables(text);
        let mut is_in_import = false;
        for line in text.lines() {
            if is_in_import || line.contains("import") {
                self.modules.extend(identifiers(line).map(String::from));
                let is_open = (is_in_import || line.contains('(')) && !line.contains(')');
                is_in_import = is_open || line.ends_with('\\');
            }
            // What an earlier run left in an output is no input.
            let is_output = writes(line) || assigned(line).is_some_and(|it| outputs.contains(it));
            match is_output {
                true if line.contains("mkdir(") => self.new_folders.extend(quoted_texts(line)),
                true => {}
                false => quoted_texts(line).iter().for_each(|it| self.add_path(it)),
            }
        }
    }

    /// Takes each word of a settings file for a name, since its format needs no quotes.
    pub(super) fn add_unquoted(&mut self, text: &str) {
        let words = text.split(|it: char| it.is_whitespace() || "=:,;[]\"'".contains(it));
        words
            .filter(|word| word.contains('.'))
            .for_each(|word| self.add_path(word));
    }

    /// Whether the program makes a folder of this name, and would fail if it were there.
    pub(super) fn makes(&self, folder: &str) -> bool {
        self.new_folders.contains(folder)
    }

    fn add_path(&mut self, quoted: &str) {
        let is_glob = quoted.contains('*') && quoted.contains(['/', '.']);
        let path = with_blanks(quoted);
        if !path.contains(BLANK) {
            self.paths.insert(path.clone());
        }
        // A name may really have such signs in it.
        self.names.insert(quoted.to_owned());
        let mut folder = None;
        for part in path.split('/') {
            let pieces = Vec::from_iter(part.split(BLANK).map(String::from));
            let (first, last) = (&pieces[0], &pieces[pieces.len() - 1]);
            // Most texts with a blank are messages. A name has an extension, a folder or a clear stem.
            let is_name = last
                .rsplit_once('.')
                .is_some_and(|(_, extension)| !extension.is_empty())
                || first.len() >= 3
                || is_glob && path.ends_with(part);
            match pieces.len() {
                1 => _ = self.names.insert(part.to_owned()),
                _ if is_name => _ = self.patterns.insert(Pattern { pieces, folder }),
                _ => {}
            }
            folder = (!part.contains([BLANK, '.']) && !part.is_empty()).then(|| part.to_owned());
        }
    }

    pub(super) fn names(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    pub(super) fn imports(&self, module: &str) -> bool {
        self.modules.contains(module)
    }

    pub(super) fn could_name(&self, folder: &Path, name: &str) -> bool {
        let is_here = |pattern: &&Pattern| {
            pattern
                .folder
                .as_ref()
                .is_none_or(|it| folder.ends_with(it))
        };
        self.patterns
            .iter()
            .filter(is_here)
            .any(|pattern| pattern.fits(name))
    }

    /// Whether it is the start of a name that the program completes, as in `import_module("plan_" + kind)`.
    pub(super) fn could_import(&self, module: &str) -> bool {
        self.names(module)
            || self
                .patterns
                .iter()
                .any(|it| !it.pieces[0].is_empty() && it.fits(module))
    }
}

impl Pattern {
    fn fits(&self, name: &str) -> bool {
        let [first, middle @ .., last] = self.pieces.as_slice() else {
            return false;
        };
        let between = name
            .strip_prefix(first.as_str())
            .and_then(|it| it.strip_suffix(last.as_str()));
        between
            .and_then(|rest| {
                middle
                    .iter()
                    .try_fold(rest, |rest, piece| Some(rest.split_once(piece.as_str())?.1))
            })
            .is_some()
    }
}

/// Whether the line names a file or a folder only to write it.
fn writes(line: &str) -> bool {
    let is_write_mode = |text: &String| {
        text.starts_with(['w', 'a']) && text[1..].chars().all(|it| "bt+".contains(it))
    };
    match line.matches("open(").count() {
        0 => WRITERS.split(' ').any(|call| line.contains(call)),
        1 => line.contains(',') && quoted_texts(line).iter().any(is_write_mode),
        _ => false,
    }
}

fn assigned(line: &str) -> Option<&str> {
    Some(line.split_once('=')?.0.trim()).filter(|name| identifiers(name).eq([*name]))
}

fn identifiers(line: &str) -> impl Iterator<Item = &str> {
    line.split(|it: char| !it.is_alphanumeric() && it != '_')
}

/// The variables that are used only in lines that write.
fn output_variables(text: &str) -> BTreeSet<&str> {
    let (mut written, mut others) = (BTreeSet::new(), BTreeSet::new());
    for line in text.lines() {
        let used = identifiers(line).filter(|&name| Some(name) != assigned(line));
        match writes(line) {
            true => written.extend(used),
            false => others.extend(used),
        }
    }
    &written - &others
}

/// The quoted texts of a line, with a blank for whatever `+` joins to them.
fn quoted_texts(line: &str) -> Vec<String> {
    let (mut texts, mut rest) = (Vec::<String>::new(), line);
    while let Some(start) = rest.find(['"', '\'']) {
        let (before, quote) = (
            rest[..start].trim_end_matches(['f', 'r', 'b', 'u', ' ']),
            &rest[start..=start],
        );
        let Some((text, after)) = rest[start + 1..].split_once(quote) else {
            rest = &rest[start + 1..];
            continue;
        };
        match texts.last_mut() {
            Some(last) if before.ends_with('+') && last.ends_with(BLANK) => *last += text,
            _ if before.ends_with('+') => texts.push(format!("{BLANK}{text}")),
            _ => texts.push(text.to_owned()),
        }
        if let Some(last) = texts
            .last_mut()
            .filter(|_| after.trim_start().starts_with('+'))
        {
            last.push(BLANK);
        }
        rest = after;
    }
    texts
}

/// Turns `%d`, `{}`, `{name}`, `*` and `?` into blanks.
fn with_blanks(text: &str) -> String {
    let (mut path, mut letters) = (String::new(), text.chars());
    while let Some(letter) = letters.next() {
        match letter {
            '%' => _ = letters.find(char::is_ascii_alphabetic),
            '{' => _ = letters.find(|&it| it == '}'),
            '*' | '?' => {}
            _ => {
                path.push(letter);
                continue;
            }
        }
        path.push(BLANK);
    }
    path
}
