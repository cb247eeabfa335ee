//! The values that the key `method` takes.

use sculpt_model::paper::Method;
use serde_json::{Value as Json, json};

use crate::document::Data;
use crate::kinds::{FileName, InvalidValue, Kind};
use crate::{built_in, wording};

/// A built-in method's name, in any case, or the name of a file, which has a dot or a slash.
pub(super) struct MethodName;

fn built_in_names() -> Vec<String> {
    Method::BUILT_IN.map(|it| it.name().to_owned()).into()
}

impl Kind for MethodName {
    type Value = String;

    fn expects(&self) -> String {
        let names = built_in_names().join("`, `");
        format!("`{names}`, or the file of your own method, such as my_method.py")
    }

    fn schema(&self) -> Json {
        json!({ "anyOf": [{ "enum": built_in_names() }, { "type": "string", "pattern": "[./]" }] })
    }

    fn read(&self, data: &Data) -> Result<String, InvalidValue> {
        let (given, names) = (FileName.read(data)?, built_in_names());
        let word = given.to_lowercase();
        if given.contains(['.', '/']) {
            Ok(given)
        } else if names.contains(&word) {
            Ok(word)
        } else if built_in::method(&word).is_some() {
            let hint = format!("`sculpt init --from {word}` writes the example {word}/method.py");
            Err(InvalidValue::hint(hint))
        } else {
            let nearest = wording::nearest(&word, names.iter().map(String::as_str));
            Err(nearest.map_or_else(InvalidValue::default, |name| {
                InvalidValue::hint(format!("did you mean `{name}`?"))
            }))
        }
    }

    fn write(&self, name: &String) -> Option<String> {
        FileName.write(name)
    }
}
