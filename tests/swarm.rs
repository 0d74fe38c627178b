//! `--backend swarm`, and projects as stacks, across an overlay between two engines.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use crate::support::docker::{Engine, command};
use crate::support::swarm::Swarm;
use crate::support::*;

fn on(swarm: &Swarm, words: &str) -> Command {
    launcher(&format!("{words} --backend swarm --image {}", swarm.image))
}

fn ids(engine: &Engine, run: &str) -> Vec<u32> {
    engine.nodes(run).into_iter().map(|(id, _)| id).collect()
}

#[test]
fn losing_a_machine_is_a_fault_to_heal_or_else_ends_the_run() {
    let Some(mut swarm) = Swarm::get() else { return };
    let (mut up, run) =
        swarm.manager.start(&mut on(&swarm, "up ring:8 -a collin-dolev-dfs --nodes-per-container 2 --json"));
    let (once, other_run) = swarm.manager.start(&mut on(&swarm, "run path:2 --pace 600000"));
    up.await_words("The cluster is up");
    assert_eq!([ids(&swarm.manager, &run), ids(&swarm.worker, &run)], [[0, 1, 2, 3], [4, 5, 6, 7]]);
    let service = swarm.manager.docker(&format!("service inspect {run}_nodes-1"));
    assert!(service.contains(&format!("{run}_cluster.key")) && !service.contains("SPANLAB_KEY"), "{service}");
    up.type_in("kill 5\n");
    up.await_words("kill 5: settled");
    assert_eq!(ids(&swarm.worker, &run), [4, 6, 7]);
    up.type_in("restart 5\n");
    up.await_words("restart 5: settled");

    once.await_words("[0] sent DISCOVER to 1");
    swarm.pull_cable();
    up.await_words("loss of machine two: settled");
    up.type_in("restart 7\n");
    up.await_words("restart 7: settled");
    assert_eq!(ids(&swarm.manager, &run), [0, 1, 2, 3, 7]);
    let report = up.wait().expect(0, "warning: the machine two was lost, with 4 nodes: 4, 5, 6, 7").json();
    assert_right(&report);
    let phases = report["phases"].as_array().unwrap();
    assert_eq!(
        Vec::from_iter(phases.iter().map(|phase| (phase["fault"].as_str(), fathers(phase)))),
        [
            (None, "- 0 1 2 3 4 5 6"),
            (Some("kill 5"), "- 0 1 2 3 - 7 0"),
            (Some("restart 5"), "- 0 1 2 3 4 5 6"),
            (Some("loss of machine two"), "- 0 1 2 - - - -"),
            (Some("restart 7"), "- 0 1 2 - - - 0"),
        ]
        .map(|(fault, tree)| (fault, tree.to_owned()))
    );
    once.wait().expect(3, "error: the machine two was lost, with 1 node: 1.");
    [run, other_run].iter().for_each(|run| swarm.manager.assert_clean(run));
}

#[test]
fn runs_and_projects_cross_the_overlay_and_leave_nothing_on_either_machine() {
    let Some(swarm) = Swarm::get() else { return };
    let Swarm { manager, worker, .. } = &swarm;
    let (ended, ended_run) =
        manager.start(&mut on(&swarm, "run grid:4x4 -a layered-bfs --nodes-per-container 8 --json"));
    let (killed, killed_run) = manager.start(&mut on(&swarm, "up path:2"));

    let dir = TempDir::new().unwrap();
    let file = dir.path().join("odd.toml");
    fs::write(&file, r#"links = [["{{.Node.ID}}", "$é"], ["$é", "verifier"]]"#).unwrap();
    // The configs of one stand in its Compose file, and those of the other in files.
    let stacks = [("single", 1), ("packed", 2)].map(|(name, nodes)| {
        let words =
            format!("compose -a layered-bfs --image {} --nodes-per-container {nodes} --out", swarm.image);
        finish(launcher(&words).arg(dir.path().join(name)).arg(&file)).expect(0, "Wrote");
        let mut deploy =
            command(&format!("docker stack deploy --resolve-image never -c docker-compose.yml {name}"));
        finish(manager.aim(&mut deploy).current_dir(dir.path().join(name))).expect(0, "");
        name
    });
    for name in stacks {
        let state = || manager.docker(&format!("service ps --format {{{{.CurrentState}}}} {name}_verifier"));
        wait_until(state, || ["Complete", "Failed", "Rejected"].iter().any(|end| state().starts_with(end)));
        finish(manager.aim(&mut command(&format!("docker service logs --raw {name}_verifier"))))
            .expect(0, "(backend swarm)")
            .expect(0, "BFS tree of 3 nodes, from root {{.Node.ID}}")
            .expect(0, "$é");
        assert!(state().starts_with("Complete"), "{}", state());
    }

    assert_right(&ended.wait().expect(0, "").json());
    manager.assert_clean(&ended_run);
    killed.await_words("The cluster is up");
    assert_eq!([ids(manager, &killed_run), ids(worker, &killed_run)], [[0], [1]]);
    killed.stop(Signal::KILL);
    manager.await_clean(&killed_run);
    [ended_run, killed_run].iter().for_each(|run| worker.await_clean(run));
}
