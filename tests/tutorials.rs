//! The commands of the tutorials and of the page of claims, run as they stand.

use serde_json::Value;

use crate::support::{Reader, has_commands};

#[test]
fn a_student_gets_from_a_new_folder_to_full_marks() {
    if has_commands(&["python3"]) {
        let reader = Reader::new();
        assert_eq!(reader.follow("docs/tutorials/student.md"), 7);
        assert!(reader.path("failure.html").is_file());
    }
}

#[test]
fn a_teacher_gets_from_an_assignment_to_a_table_of_scores() {
    if has_commands(&["python3"]) {
        let reader = Reader::new();
        assert_eq!(reader.follow("docs/tutorials/teacher.md"), 9);
        assert!(reader.path("lecture.html").is_file());
        let results = std::fs::read_to_string(reader.path("results.json")).unwrap();
        assert_eq!(serde_json::from_str::<Value>(&results).unwrap()["score"], 8);
    }
}

#[test]
fn a_researcher_gets_from_a_topology_to_its_worst_case() {
    if has_commands(&["python3"]) {
        let reader = Reader::new();
        assert_eq!(reader.follow("docs/tutorials/researcher.md"), 12);
        assert!(reader.path("worst.html").is_file());
    }
}

#[test]
fn every_claim_of_the_papers_is_shown_by_its_command() {
    assert_eq!(Reader::new().follow("docs/claims.md"), 42);
}
