//! A swarm of one machine, bound to loopback. Making one changes the engine, so it must be asked for.

use std::fs;

use tempfile::TempDir;

use crate::support::docker::{Engine, command, docker, works};
use crate::support::*;

struct Swarm {
    /// What puts the engine back as it was.
    undo: Vec<&'static str>,
    engine: Engine,
}

impl Swarm {
    fn get() -> Option<Swarm> {
        let engine = Engine::get()?;
        if std::env::var_os("SPANLAB_TEST_SWARM").is_none_or(|value| value != "1") {
            skip("it makes the engine a swarm for a minute, which SPANLAB_TEST_SWARM=1 allows");
            return None;
        }
        if docker("info --format {{.Swarm.LocalNodeState}}") != "inactive" {
            skip("the engine is in a swarm already");
            return None;
        }
        let mut undo = vec!["docker swarm leave --force"];
        if !works("docker network inspect docker_gwbridge") {
            undo.push("docker network rm docker_gwbridge");
        }
        docker("swarm init --listen-addr 127.0.0.1 --advertise-addr 127.0.0.1");
        Some(Swarm { undo, engine })
    }
}

impl Drop for Swarm {
    fn drop(&mut self) {
        for words in &self.undo {
            works(words);
        }
    }
}

#[test]
fn a_stack_heals_holds_its_key_as_a_secret_and_notices_a_death() {
    let Some(Swarm { engine, .. }) = &Swarm::get() else { return };
    let (mut up, run) = engine.start(&mut launcher("up ring:3 -a stabilizing-bfs --backend swarm"));
    up.await_words("The cluster is up");
    let service = docker(&format!("service inspect {run}_node-1"));
    assert!(service.contains(&format!("{run}_cluster.key")) && !service.contains("SPANLAB_KEY"), "{service}");
    let container = |node| docker(&format!("ps --quiet --filter name={run}_node-{node}"));
    up.type_in("kill 1\n");
    up.await_words("BFS tree of 2 nodes");
    assert_eq!(container(1), "");
    // The second restart kills and starts with no pause between.
    up.type_in("restart 1\nrestart 0\n");
    up.await_words("New fathers: 1 (none → 0)");
    up.await_words("restart 0: settled");
    docker(&format!("kill {}", container(2)));
    up.wait_with_input_open()
        .expect(3, "(backend swarm)")
        .expect(3, "node 2 died")
        .expect(3, "[2] linked to 0, which is a new process");
    engine.assert_clean(&run);
}

#[test]
fn a_generated_project_deploys_as_a_stack() {
    let Some(Swarm { engine, .. }) = &Swarm::get() else { return };
    let dir = TempDir::new().unwrap();
    let (file, out) = (dir.path().join("odd.toml"), dir.path().join("stack"));
    fs::write(&file, r#"links = [["{{.Node.ID}}", "$é"], ["$é", "verifier"]]"#).unwrap();
    finish(launcher("compose -a layered-bfs --out").arg(&out).arg(file)).expect(0, "Wrote");
    let project = engine.project(&out);
    project.build_image();
    // Swarm would ask a registry for any name, but not for an id.
    let (name, image) = (&project.name, docker(&format!("images --quiet --no-trunc {}", project.name)));
    let mut deploy =
        command(&format!("docker stack deploy --resolve-image never -c docker-compose.yml {name}"));
    finish(deploy.current_dir(&out).env("SPANLAB_IMAGE", image)).expect(0, "");
    let state = || docker(&format!("service ps --format {{{{.CurrentState}}}} {name}_verifier"));
    wait_until(state, || ["Complete", "Failed", "Rejected"].iter().any(|end| state().starts_with(end)));
    let (state, said) =
        (state(), finish(&mut command(&format!("docker service logs --raw {name}_verifier"))));
    docker(&format!("stack rm {name}"));
    wait_until(|| "the stack's removal".into(), || !docker("ps --all").contains(name));
    said.expect(0, "(backend swarm)")
        .expect(0, "BFS tree of 3 nodes, from root {{.Node.ID}}")
        .expect(0, "$é");
    assert!(state.starts_with("Complete"), "{state}");
}
