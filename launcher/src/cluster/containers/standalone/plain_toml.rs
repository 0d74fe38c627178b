//! Configs in a form that can stand in a Compose file.

use serde::Serialize;
use serde_json::Value;

/// A config whose strings hold nothing that would be changed on the way. Compose expands `$`, Swarm
/// expands `{{`, and YAML refuses parts of Unicode or takes them for line ends.
pub(super) fn plain_toml(config: &impl Serialize) -> String {
    let config = serde_json::to_value(config).expect("a config is plain data");
    assignments(&config).join("\n")
}

fn assignments(table: &Value) -> Vec<String> {
    let given = table.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
    given.map(|(key, value)| format!("{key} = {}", plain_value(value))).collect()
}

fn plain_value(value: &Value) -> String {
    let escape = |c: char| match c {
        ' '..='~' if !"\"\\${".contains(c) => c.to_string(),
        ..='\u{ffff}' => format!("\\u{:04X}", u32::from(c)),
        _ => format!("\\U{:08X}", u32::from(c)),
    };
    match value {
        Value::String(text) => format!("\"{}\"", text.chars().map(escape).collect::<String>()),
        Value::Array(items) => {
            format!(
                "[\n{}]",
                items.iter().map(|item| format!("  {},\n", plain_value(item))).collect::<String>()
            )
        }
        Value::Object(_) => format!("{{ {} }}", assignments(value).join(", ")),
        other => other.to_string(),
    }
}

#[test]
fn a_config_is_plain_ascii_and_reads_back_whatever_its_ids() {
    let ids = ["$b", "${HOME}", "{{.Node.ID}}", "é\u{2028}\u{ffff}🌳", "\"a\\", "a: #b"];
    let neighbor = |(id, weight): (&str, f64)| spanlab_node::Neighbor {
        id: id.into(),
        address: "node-b:7000".into(),
        weight: Some(weight),
    };
    let mut config = spanlab_node::NodeConfig::default();
    config.id = "a".into();
    config.listen = "0.0.0.0:7000".into();
    config.algorithm = "recursive-bfs".into();
    config.strips = vec![4, 2];
    config.neighbors = ids.into_iter().zip([1.0, 0.1, 1e300, -2.5e-9, 1e19, 0.0]).map(neighbor).collect();
    let text = plain_toml(&config);
    assert!(text.is_ascii() && !text.contains('$') && !text.contains("{{"), "{text}");
    assert_eq!(spanlab_node::NodeConfig::parse(&text).unwrap(), config);
}
