//! The names of files and modules that a program's text mentions. It errs towards too many.

use std::collections::BTreeSet;

/// A quoted name with a part that the program fills in.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Pattern(Vec<String>);

/// Stands for a part that is filled in. No file's name has it.
const BLANK: char = '\0';
const LISTINGS: [&str; 4] = ["listdir(", "scandir(", "iterdir(", "os.walk("];

#[derive(Debug, Default)]
pub(super) struct Mentions {
    /// Each quoted text that has no blank, as a path.
    pub paths: BTreeSet<String>,
    /// The parts of all quoted paths.
    names: BTreeSet<String>,
    patterns: BTreeSet<Pattern>,
    modules: BTreeSet<String>,
    /// Whether the program can find its own folder, and so the one above.
    pub locates_itself: bool,
}

impl Mentions {
    pub(super) fn add(&mut self, text: &str) {
        self.locates_itself |= text.contains("__file__");
        if LISTINGS.iter().any(|call| text.contains(call)) {
            self.patterns.insert(Pattern(vec![String::new(); 2]));
        }
        let mut is_in_import = false;
        for line in text.lines() {
            if is_in_import || line.contains("import") {
                let words = line.split(|it: char| !it.is_alphanumeric() && it != '_');
                self.modules.extend(words.map(String::from));
                let is_open = (is_in_import || line.contains('(')) && !line.contains(')');
                is_in_import = is_open || line.ends_with('\\');
            }
            quoted_inputs(line)
                .iter()
                .for_each(|quoted| self.add_path(quoted));
        }
    }

    fn add_path(&mut self, quoted: &str) {
        let is_glob = quoted.contains('*') && quoted.contains(['/', '.']);
        let path = with_blanks(quoted);
        if !path.contains(BLANK) {
            self.paths.insert(path.clone());
        }
        // A name may really have such signs in it.
        self.names.insert(quoted.to_owned());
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
                _ if is_name => _ = self.patterns.insert(Pattern(pieces)),
                _ => {}
            }
        }
    }

    pub(super) fn names(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    pub(super) fn imports(&self, module: &str) -> bool {
        self.modules.contains(module)
    }

    pub(super) fn could_name(&self, name: &str) -> bool {
        self.patterns.iter().any(|pattern| pattern.fits(name))
    }

    /// Whether it is the start of a name that the program completes, as in `import_module("plan_" + kind)`.
    pub(super) fn could_import(&self, module: &str) -> bool {
        self.names(module)
            || self
                .patterns
                .iter()
                .any(|it| !it.0[0].is_empty() && it.fits(module))
    }
}

impl Pattern {
    fn fits(&self, name: &str) -> bool {
        let [first, middle @ .., last] = self.0.as_slice() else {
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

/// The quoted texts of a line, with a blank for whatever `+` joins to them. A line that opens a
/// file only to write it has none: what an earlier run left there is no input.
fn quoted_inputs(line: &str) -> Vec<String> {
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
    let is_write_mode = |text: &String| {
        text.starts_with(['w', 'a']) && text[1..].chars().all(|it| "bt+".contains(it))
    };
    if line.matches("open(").count() == 1 && texts.iter().skip(1).any(is_write_mode) {
        texts.clear();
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
