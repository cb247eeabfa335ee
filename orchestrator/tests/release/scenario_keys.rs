//! The keys of a scenario, with their types, words and defaults.

use serde_json::Value;

use crate::common::Desk;
use crate::pinned::{self, Facts};

/// Between them these use every key. `digests.txt` pins what the keys then do.
const EXAMPLES: [&str; 5] = [
    "every-key.toml",
    "from-file.toml",
    "drawn.toml",
    "more-keys.toml",
    "become-file.toml",
];

fn describe_schema(key: &str, schema: &Value, facts: &mut Facts) {
    let each = |name: &str| match &schema[name] {
        Value::Null => Vec::new(),
        Value::Array(values) => values.clone(),
        value => vec![value.clone()],
    };
    for (name, verb) in [
        ("type", "is"),
        ("enum", "="),
        ("const", "may be"),
        ("default", "defaults to"),
    ] {
        let fact = |value: &Value| format!("{key} {verb} {value}").replace('"', "");
        facts.extend(each(name).iter().map(fact));
    }
    for alternative in each("anyOf") {
        describe_schema(key, &alternative, facts);
    }
    for items in each("items") {
        describe_schema(&format!("{key}[]"), &items, facts);
    }
    for (name, schema) in schema["properties"].as_object().into_iter().flatten() {
        describe_schema(&format!("{key}.{name}"), schema, facts);
    }
}

/// Adds each key that a scenario sets, and each word that it gives one.
fn describe_use(key: &str, value: &toml::Value, used: &mut Facts) {
    used.insert(key.to_owned());
    used.extend(value.as_str().map(|word| format!("{key} = {word}")));
    for item in value.as_array().into_iter().flatten() {
        describe_use(&format!("{key}[]"), item, used);
    }
    for (name, value) in value.as_table().into_iter().flatten() {
        describe_use(&format!("{key}.{name}"), value, used);
    }
}

#[test]
fn the_schemas_keep_every_key() {
    for (command, list) in [
        ("schema", "scenario-keys.txt"),
        ("schema --program", "program-keys.txt"),
    ] {
        let printed = Desk::new().command(command).output().unwrap().stdout;
        let mut facts = Facts::new();
        describe_schema("$", &serde_json::from_slice(&printed).unwrap(), &mut facts);
        pinned::assert_kept(list, &facts);
    }
}

#[test]
fn every_listed_key_and_word_is_accepted() {
    let (desk, mut used) = (pinned::desk(), Facts::new());
    for file in EXAMPLES {
        desk.expect(0, &format!("check {file}"));
        describe_use("$", &toml::from_str(&desk.read(file)).unwrap(), &mut used);
    }
    for line in pinned::lines("interface/scenario-keys.txt") {
        let (key, _) = line.split_once(' ').unwrap();
        assert!(used.contains(key), "none of {EXAMPLES:?} uses {key}");
        if line.contains(" = ") && !used.contains(&line) {
            let setting = line["$.".len()..].replace(" = ", "=");
            desk.expect(0, &format!("check drawn.toml --set {setting}"));
        }
    }
}
