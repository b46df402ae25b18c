//! `--set KEY=VALUE`

use super::{JobError, refuse};
use toml::{Table, Value};

/// Applies one setting, and gives its key.
pub fn apply<'a>(job: &mut Table, setting: &'a str) -> Result<&'a str, JobError> {
    let Some((key, text)) = setting.split_once('=').filter(|(key, _)| !key.trim().is_empty())
    else {
        return refuse(format!(
            "--set {setting}: it must be KEY=VALUE, such as solver.tolerance=1e-5"
        ));
    };
    let (key, text) = (key.trim(), text.trim());
    let parts: Vec<&str> = key.split('.').collect();
    if parts.len() > 8 {
        return refuse(format!("--set {key}: no key has so many parts"));
    }
    let mut place = job.entry(parts[0]).or_insert(Value::Table(Table::new()));
    for (k, part) in parts.iter().enumerate().skip(1) {
        let parent = parts[..k].join(".");
        place = match place {
            Value::Table(table) => table.entry(*part).or_insert(Value::Table(Table::new())),
            Value::Array(items) => match (part.parse::<usize>(), items.len()) {
                (Ok(index), count) if index < count => &mut items[index],
                (_, count) => {
                    return refuse(format!(
                        "--set {key}: {parent} is a list of {count}; pick an entry by its number, from 0"
                    ));
                }
            },
            _ => return refuse(format!("--set {key}: {parent} is a value, and has no `{part}`")),
        };
    }
    *place = text.parse().unwrap_or_else(|_| Value::String(text.into()));
    Ok(key)
}
