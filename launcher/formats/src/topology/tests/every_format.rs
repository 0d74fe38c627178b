//! One graph in each format, saved in each way that editors and systems save text.

use encoding_rs::WINDOWS_1252;

use super::*;

const LINKS: &str = "Zürich-Genève:2 Genève-Bern:0.5";

const FILES: [(&str, &str); 7] = [
    (
        "net.gml",
        "graph [\n node [ id \"Zürich\" ]\n node [ id \"Genève\" ]\n node [ id \"Bern\" ]\n\
         # links\n edge [ source \"Zürich\" target \"Genève\" weight 2 ]\n\
         edge [ source \"Genève\" target \"Bern\" weight 0.5 ]\n]\n",
    ),
    (
        "net.graphml",
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml>\n<key id=\"w\" attr.name=\"weight\"/>\n<graph>\n\
         <node id=\"Zürich\"/><node id=\"Genève\"/><node id=\"Bern\"/>\n\
         <edge source=\"Zürich\" target=\"Genève\"><data key=\"w\">2</data></edge>\n\
         <edge source=\"Genève\" target=\"Bern\"><data key=\"w\">0.5</data></edge>\n</graph>\n</graphml>\n",
    ),
    ("net.dot", "graph {\n // links\n Zürich -- Genève [weight=2]\n Genève -- Bern [weight=0.5]\n}\n"),
    (
        "net.json",
        "{\"nodes\": [{\"id\": \"Zürich\"}, {\"id\": \"Genève\"}, {\"id\": \"Bern\"}],\n\"links\": [\n\
         {\"source\": \"Zürich\", \"target\": \"Genève\", \"weight\": 2},\n\
         {\"source\": \"Genève\", \"target\": \"Bern\", \"weight\": 0.5}]}\n",
    ),
    ("net.toml", "# links\nlinks = [\n [\"Zürich\", \"Genève\", 2],\n [\"Genève\", \"Bern\", 0.5],\n]\n"),
    ("net.csv", "source,target,weight\nZürich,Genève,2\nGenève,Bern,0.5\n"),
    ("net.edges", "# links\nZürich Genève 2\nGenève Bern 0.5\n"),
];

/// Checks each file, so changed, under its name and by its content alone.
#[track_caller]
fn assert_same_after<T: AsRef<[u8]>>(change: impl Fn(&str) -> T) {
    for (name, text) in FILES {
        for name in [name, "-"] {
            assert_eq!(links(&read(name, change(text))), LINKS, "{name}");
        }
    }
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn the_ending_picks_the_format_else_the_content_and_the_option_overrides() {
    assert_same_after(str::to_owned);
    for (name, text) in FILES {
        let format = read(name, text).format;
        assert_eq!(read(&name.to_uppercase(), text).format, format);
        assert_eq!(read("net.txt", text).format, format);
        let ending = name.strip_prefix("net.").unwrap();
        let wrong = if ending == "gml" { "net.dot" } else { "net.gml" };
        assert!(try_read(wrong, text).is_err());
        assert_eq!(read(&format!("{wrong} --format {ending}"), text).format, format);
    }
    assert_refused("net.csv", FILES[0].1, "it looks like GML: try --format gml");
    assert_refused("net.gml --header yes", FILES[0].1, "for edge lists");
}

#[test]
fn a_byte_order_mark_changes_nothing() {
    assert_same_after(|text| format!("\u{feff}{text}"));
}

#[test]
fn utf16_is_read_in_either_order_with_or_without_a_mark() {
    for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_same_after(|text| utf16(&format!("\u{feff}{text}"), bytes));
        assert_same_after(|text| utf16(text, bytes));
    }
    let cut = utf16("\u{feff}a b\nb c", u16::to_le_bytes);
    assert_refused("-", &cut[..cut.len() - 1], "line 2: the file is UTF-16LE, but");
}

#[test]
fn windows_1252_is_read_with_a_note() {
    assert_same_after(|text| WINDOWS_1252.encode(text).0.into_owned());
    assert_noted(&read("-", b"caf\xe9 bar\n"), "windows-1252");
}

#[test]
fn xml_is_read_in_the_encoding_that_it_declares() {
    let file = b"<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph><node id='\xa3\xf3d\xbc'/></graph></graphml>";
    assert_eq!(ids(&read("-", file)), ["Łódź"]);
}

#[test]
fn a_stray_byte_in_utf8_is_an_error_at_its_line() {
    assert_refused("-", ["é è\nè ".as_bytes(), b"\xe9\n"].concat(), "line 2: the file is UTF-8, but");
}

#[test]
fn any_line_ends_will_do() {
    for end in ["\r\n", "\r", "\r\r\n"] {
        assert_same_after(|text| text.replace('\n', end));
    }
    assert_same_after(|text| text.replacen('\n', "\r", 1).replacen('\n', "\r\n", 1));
    assert_same_after(|text| text.trim_end().to_owned());
    assert_same_after(|text| format!("{text}\x1a"));
    assert_refused("-", "a b\r\nb c\rc\n", "line 3");
}

#[test]
fn stray_spaces_and_empty_lines_change_nothing() {
    assert_same_after(|text| format!("\n \n{}", text.replace('\n', " \t\n\n  ")));
}

#[test]
fn keywords_may_be_in_any_letter_case() {
    let words = ["graph", "node", "edge", "source", "target", "weight", "links", "id"];
    assert_same_after(|text| {
        words.iter().fold(text.to_owned(), |text, word| text.replace(word, &word.to_uppercase()))
    });
}

#[test]
fn a_file_cut_anywhere_is_an_error() {
    // An edge list has no end mark; `edge_lists` has what can be noticed there.
    for (name, text) in &FILES[..5] {
        for (cut, _) in text.trim_end().char_indices() {
            assert!(try_read(name, &text[..cut]).is_err(), "{:?}", &text[..cut]);
        }
    }
    assert_refused("-", "digraph G", "truncated");
    assert_refused("-", "Creator \"yFiles\"\nVersion 2\n", "truncated");
}

#[test]
fn no_damage_makes_a_reader_panic_or_a_message_unsafe() {
    let mut rng = fastrand::Rng::with_seed(1);
    let pieces = [
        "\"", "[", "]", "{", "}", "<", ">", "(", "\n", " ", ",", "é", "\u{a0}", "\x1b[2J", "\\", "#", "&", "",
    ];
    let mut refusals = 0;
    for (name, text) in FILES {
        for _ in 0..300 {
            let mut chars: Vec<String> = text.chars().map(String::from).collect();
            for _ in 0..rng.usize(1..4) {
                let at = rng.usize(..chars.len());
                chars[at] = rng.choice(pieces).unwrap().to_owned();
            }
            if let Err(error) = try_read(name, chars.concat()) {
                assert!(!format!("{error:#}").contains(|c: char| c.is_control() && c != '\n'), "{error:?}");
                refusals += 1;
            }
        }
    }
    assert!(refusals > 1000, "{refusals}");
}

#[test]
fn an_error_gives_the_file_the_line_the_text_and_what_was_expected() {
    let error = try_read("maps/net.dot", "graph {\n  a -- b\n  b -- ;\n}\n").unwrap_err();
    assert_eq!(
        format!("{error:#}"),
        "maps/net.dot, line 3: expected a node or a subgraph, found `;`\n    b -- ;"
    );
    let long = format!("graph {{ {} b -- ; {} }}", "a; ".repeat(999), "a; ".repeat(999));
    let error = try_read("net.dot", long).unwrap_err().to_string();
    assert!(error.contains("b -- ;") && error.len() < 200, "{error}");
}

#[test]
fn ids_must_be_printable_and_weights_finite() {
    for (name, text) in FILES {
        assert_refused(name, text.replace("Bern", &"n".repeat(257)), "more than 256 bytes in an id");
        assert_refused(
            name,
            text.replace("Bern", "B\u{9b}n"),
            "without control characters, found `B\\u{9b}n`",
        );
        assert_refused(name, text.replace("0.5", if name == "net.dot" { "inf" } else { "1e999" }), "finite");
    }
    assert_refused("-", "graph { a -- \"\" }", "it is empty");
    assert_eq!(labels(&read("-", "graph { a [label=\"x\x1b\n y\"] }")), ["x y"]);
}

#[test]
fn a_graph_is_made_simple_with_one_note() {
    let topology = read("-", "digraph { b -> a [weight=3]; c -> c; b -> c [weight=5]; a -> b [weight=2] }");
    assert_eq!((links(&topology).as_str(), topology.root), ("b-a:2 b-c:5", 0));
    let changes =
        "ignored directions, merged 1 parallel link (keeping the least weight), dropped 1 self-loop";
    assert_eq!(topology.notes, [format!("read as a simple undirected graph: {changes}")]);
}

#[test]
fn another_name_gives_weights_only_if_every_link_has_it() {
    let weighed = |links: &str| read("-", format!("graph {{ {links} }}"));
    assert_eq!(links(&weighed("a -- b [label=4, cost=2]; b -- c [cost=3]")), "a-b:2 b-c:3");
    assert_eq!(links(&weighed("a -- b [label=4]; b -- c [label=fiber]")), "a-b b-c");
    let partly = weighed("a -- b [cost=4]; b -- c [weight=3]");
    assert_eq!(links(&partly), "a-b:1 b-c:3");
    assert_noted(&partly, "gave weight 1 to 1 link");
}

#[test]
fn a_file_without_a_graph_is_refused() {
    assert_refused("-", " \n", "empty");
    for (name, text) in
        [("a.gml", "graph []"), ("a.dot", "graph {}"), ("a.csv", "source,target\n"), ("-", "# nothing\n")]
    {
        assert_refused(name, text, "no nodes");
    }
}
