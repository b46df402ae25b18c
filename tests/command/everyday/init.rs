//! `parapulse init`

use crate::support::{Scratch, project};
use std::fs;
use std::path::Path;

fn names_in(folder: impl AsRef<Path>) -> Vec<String> {
    let name = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string();
    fs::read_dir(folder).unwrap().map(|entry| name(entry).unwrap()).collect()
}

#[test]
fn every_job_is_an_example_that_stands_alone() {
    let scratch = Scratch::new();
    let list = scratch.parapulse(&["init"]).expect(0).stdout;
    assert!(names_in(scratch.path("")).is_empty());
    for file in names_in(project("jobs")) {
        let Some(name) = file.strip_suffix(".toml").map(|stem| stem.replace('_', "-")) else {
            continue;
        };
        assert!(list.contains(&format!("  {name} ")), "{name} is not in:\n{list}");
        scratch.parapulse(&["init", &name]).expect(0);
        scratch.parapulse(&["check", &format!("{name}/job.toml")]).expect(0);

        let folder = scratch.path(&name);
        let read = |file: &str| fs::read_to_string(folder.join(file)).expect(file);
        let original = fs::read_to_string(project(&format!("jobs/{file}"))).unwrap();
        assert_eq!(read("job.toml"), original.replace("../mesh/", ""));
        for stem in names_in(&folder).iter().filter_map(|file| file.strip_suffix(".msh")) {
            for line in read(&format!("{stem}.geo")).lines() {
                if let Some(included) = line.strip_prefix("Include ") {
                    read(included.split('"').nth(1).unwrap());
                }
            }
        }
    }
}

#[test]
fn a_file_in_the_way_stops_everything() {
    let scratch = Scratch::new();
    scratch.write("steel.csv", "mine");
    scratch.parapulse(&["init", "transformer", "."]).expect(2).says(&["steel.csv", "exists"]);
    scratch.parapulse(&["init", "transformer", "steel.csv"]).expect(2).says(&["steel.csv"]);
    assert_eq!(names_in(scratch.path("")), ["steel.csv"]);
    assert_eq!(fs::read(scratch.path("steel.csv")).unwrap(), b"mine");
}

#[test]
fn a_link_that_leads_nowhere_is_in_the_way() {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink("nowhere", scratch.path("job.toml")).unwrap();
    scratch.parapulse(&["init", "rl-circuit", "."]).expect(2);
    assert_eq!(names_in(scratch.path("")), ["job.toml"]);
}

#[test]
fn folders_are_made_and_the_next_command_can_be_pasted() {
    let scratch = Scratch::new();
    let written = scratch.parapulse(&["init", "rl-circuit", "my work/coil"]).expect(0);
    assert!(written.stdout.contains("parapulse run 'my work/coil/job.toml'"), "{written:?}");
    assert!(scratch.path("my work/coil/job.toml").is_file());
}

#[test]
fn a_misspelt_name_gets_the_nearest() {
    Scratch::new()
        .parapulse(&["init", "transfromer"])
        .expect(2)
        .says(&["similar", "'transformer'"]);
}
