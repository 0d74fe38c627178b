use super::*;
use crate::topology::write;

#[track_caller]
fn assert_all_read_as(expected: &str, files: &[&str]) {
    for file in files {
        assert_eq!(links(&read("-", file)), expected, "{file:?}");
    }
}

#[test]
fn any_usual_separator_will_do() {
    let spaced =
        ["a  b\nb\u{a0}c", "a\tb\nb c", "a\t\tb\nb\t\tc", "a b;\nb c;", "a -- b\nb -> c", "a - b\nb - c"];
    assert_all_read_as("a-b b-c", &spaced);
    assert_all_read_as("a,x-b,y:2 b,y-c,z:3", &["a,x b,y 2\nb,y c,z 3"]);
    assert_all_read_as(
        "a-b b-c",
        &["a,b\nb,c", "a;b\nb;c", "a\tb\nb\tc", "a|b\nb|c", "a,\tb\nb,\tc", "a,b,x;y\nb,c,x;z"],
    );
    assert_all_read_as(
        "a, x-b, y b, y-c",
        &["a, x;b, y\nb, y;c", "\"a, x\",\"b, y\"\n\"b, y\",c", "a, x\tb, y\nb, y\tc"],
    );
    assert_all_read_as(
        "New York-Los Angeles New York-Boston",
        &[
            "New York,Los Angeles\nNew York,Boston",
            "New York\tLos Angeles\nNew York\tBoston",
            "\"New York\" \"Los Angeles\"\n\"New York\" Boston",
        ],
    );
}

#[test]
fn a_separator_in_quotes_separates_nothing() {
    for id in ["Frankfurt, Main", "Frankfurt,Main", "Frankfurt; Main", "Frankfurt|Main", "Frankfurt Main"] {
        for separator in [" ", "\t", ",", ";", "|"] {
            for (file, expected) in [
                ("Paris_\"X\"", "Paris-X"),
                ("Paris_\"X\"\nParis_Rome", "Paris-X Paris-Rome"),
                ("\"X\"_Paris\nRome_Paris", "X-Paris Rome-Paris"),
                ("Paris_Rome_344\nParis_\"X\"_478", "Paris-Rome:344 Paris-X:478"),
            ] {
                let (file, expected) =
                    (file.replace('_', separator).replace('X', id), expected.replace('X', id));
                assert_all_read_as(&expected, &[&file]);
                for target in [write::Target::Edges, write::Target::Csv] {
                    assert_all_read_as(&expected, &[&write::text(&read("-", &file), target).unwrap()]);
                }
            }
        }
    }
}

#[test]
fn excels_sep_line_names_the_separator() {
    assert_all_read_as(
        "a-b b-c",
        &["sep=;\nfrom;to\na;b\nb;c", "SEP=:\r\na:b\r\nb:c", "\"sep=,\"\na,b\nb,c"],
    );
}

#[test]
fn comments_empty_rows_and_stray_spaces_are_passed_over() {
    assert_all_read_as(
        "a-b b-c",
        &[
            "# a, map\n% x y\n// x y\na b # first\n  #c d\nb c\n",
            ",,\n a , b ,\n,,\n\n \"b\" , \" c\",\n",
            ",,a,b\n,,b,c\n",
            "a,b # first\nb,c\n",
        ],
    );
}

#[test]
fn the_ends_are_found_by_name_in_any_letter_case() {
    assert_all_read_as(
        "a-b b-c",
        &[
            "Id,TARGET,Type, Source \n1,b,x,a\n2,c,y,b",
            ",source,target\n0,a,b\n1,b,c",
            ",0,1\n0,a,b\n1,b,c",
            "src_port dst_port src dst\n1 2 a b\n3 4 b c",
            "line,station2,station1\n1,b,a\n1,c,b",
            "From Node;To Node;Note\na;b;\"two\nlines, \"\"quoted\"\"\"\nb;c;",
            "end_city,start_city\nb,a\nc,b",
            "# ToNodeId\tFromNodeId\nb\ta\nc\tb",
            "source,target\na,b\nsource,target\nb,c",
            "node1 node2\na b\nb c",
        ],
    );
    assert_eq!(links(&read("- --columns Peer,router,3", "Router,Peer,km\na,b,4")), "b-a:4");
    assert_eq!(links(&read("- --columns 2,3", "\"from\" \"to\"\n\"1\" \"a\" \"b\"\n")), "a-b");
    assert_refused("- --columns x,y", "source,target\na,b", "no column is named `x`");
}

#[test]
fn a_title_above_the_header_is_skipped_with_a_note() {
    for file in [
        "Campus links\n\nsource,target\n1,2\n2,3",
        "Campus links,\n,\nExported,2024-05-01\nsource,target\n1,2\n2,3",
        "Links from here to there\nfrom to\n1 2\n2 3",
        "Campus, all links, 2024\nstation1;station2\n1;2\n2;3",
        "Campus links\nRouter,Peer\n1,2\n2,3",
        "Campus\n1 2\n2 3",
    ] {
        let topology = read("-", file);
        assert_eq!(links(&topology), "1-2 2-3", "{file:?}");
        assert_noted(&topology, "of title");
    }
}

#[test]
fn a_first_row_that_is_a_link_stays_one() {
    for (file, expected) in [
        ("u,v\nv,w", "u-v v-w"),
        ("a,b\nc,d", "a-b c-d"),
        ("r1,r2\nr3,r4", "r1-r2 r3-r4"),
        ("node1,node2\nnode3,node4", "node1-node2 node3-node4"),
        ("ams1,ams2\nlon1,lon2", "ams1-ams2 lon1-lon2"),
        ("hub,1\n1,2", "hub-1 1-2"),
        ("ams,lon", "ams-lon"),
        ("ams,lon,4\nrom,par,5", "ams-lon:4 rom-par:5"),
        ("source a\na target\nsource target", "source-a a-target source-target"),
        ("graph theory {}\ntheory proof {}", "graph-theory theory-proof"),
        ("0 1 2\n1 2 5\n2 0 7", "0-1:2 1-2:5 2-0:7"),
        ("1 2 3\n2 3 4\n3 4 5", "1-2:3 2-3:4 3-4:5"),
        ("0 1 1\n1 2 1\n2 3 1\n3 0 1", "0-1:1 1-2:1 2-3:1 3-0:1"),
        ("007,7\n7,1.10\n1.10,1.1", "007-7 7-1.10 1.10-1.1"),
    ] {
        assert_all_read_as(expected, &[file]);
    }
}

#[test]
fn a_first_row_that_could_be_either_needs_the_option() {
    for (file, without, with) in [
        ("Router,Peer\nams,lon\nlon,par", "Router-Peer ams-lon lon-par", "ams-lon lon-par"),
        ("0,1\nams,lon\nlon,par", "0-1 ams-lon lon-par", "ams-lon lon-par"),
        ("4 3\n1 2\n2 3\n1 4", "4-3 1-2 2-3 1-4", "1-2 2-3 1-4"),
    ] {
        assert_refused("-", file, "--header yes");
        assert_eq!(links(&read("- --header no", file)), without);
        assert_eq!(links(&read("- --header yes", file)), with);
    }
    assert_noted(&read("-", "Router Peer\nams lon\nlon par"), "--header yes");
}

#[test]
fn weights_are_kept_however_they_are_written() {
    assert_all_read_as(
        "a-b:1.5 b-c:2",
        &[
            "a b 1.5\nb c 2",
            "a b 1,5\nb c 2,0",
            "a;b;1,500\nb;c;2",
            "a,b,1.5,x\nb,c,2,y",
            "Weight,Source,Target\n15e-1,a,b\n2,b,c",
            "from,to,Distance (km)\na,b,\"1,5\"\nb,c,2",
            "a b {'color': 'red, dark', 'weight': 1.5}\nb c {'weight': np.float64(2.0)}",
            "a,b,{'x': 1, 'weight': 1.5}\nb,c,{'weight': 2}",
        ],
    );
    assert_refused("-", "from,to,weight\na,b,\"1,234\"", "found `1,234` (its comma could be a decimal or");
    assert_all_read_as("a-b:1.234", &["a;b;1,234"]);
    assert_all_read_as(
        "a-b:-1234.5",
        &["a,b,\"-1,234.5\"", "a;b;-1.234,5", "a\tb\t−1\u{a0}234,5", "a;b;-1'234.50"],
    );
    assert_refused("-", "a;b;2,5\nb;c;1.234", "a decimal comma, as on other rows");
    assert_refused("-", "a b 1\nb c 2\nc d n/a", "line 3: expected a finite number");
    assert_noted(&read("-", "from,to,km\na,b,3"), "no column is named weight");
}

#[test]
fn a_point_that_could_group_thousands_is_noted_among_semicolons() {
    for text in ["from;to;weight\na;b;950\nb;c;1.100", ";a;b;c\na;0;950;0\nb;950;0;1.100\nc;0;1.100;0"] {
        let topology = read("-", text);
        assert_eq!(links(&topology), "a-b:950 b-c:1.1");
        assert_noted(&topology, "took the point in `1.100` for a decimal mark");
        for clear in [text.replace(';', ","), text.replace("950", "0.950"), text.replace("950", "9.5")] {
            assert!(!read("-", &clear).notes.concat().contains("the point"), "{clear}");
        }
    }
}

#[test]
fn a_matrix_that_is_refused_for_its_thousands_marks_says_so() {
    let commas = ",a,b,c\na,0,950,\"1,100\"\nb,950,0,\"2,500\"\nc,\"1,100\",\"2,500\",0";
    assert_refused("-", commas, "found `1,100` (its comma could be a decimal or a thousands mark)");
    assert_refused("-", ";a;b;c\na;0;950;1.100\nb;950;0;2.500\nc;1.100;2.500;0", "if it groups thousands");
}

#[test]
fn what_python_writes_is_read() {
    assert_all_read_as(
        "0-1 1-2",
        &["0 1 {}\n1 2 {}", "0.000e+00 1.000e+00\n1.000e+00 2.000e+00", "0,1.0\n1,2.0", "0,1E+00\n1,2"],
    );
    assert_all_read_as("(0, 0)-(0, 1) (0, 1)-(1, 1)", &["(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}"]);
}

#[test]
fn a_truncation_that_leaves_a_trace_is_an_error() {
    for file in [
        "1 2\n2 3\n3",
        "1 2 5\n2 3 5\n3 4",
        "source,target,line\n1,2,x\n2,3",
        "1 2 {}\n2 3 {}\n3 4",
        "1 2 {}\n2 3 {'wei",
        "a,b\nb,\"c",
        "# Nodes: 4 Edges: 3\n1 2\n2 3\n",
    ] {
        assert_refused("-", file, "truncated");
    }
}

#[test]
fn a_doubtful_row_is_refused_with_its_cause() {
    for (file, cause) in [
        ("source,target\na,b\nb,\n", "line 3: expected the two ends"),
        ("source,target\nParis, FR,Lyon\n", "found 3 columns; expected 2"),
        ("source,target\n#N/A,b\n", "spreadsheet's error"),
        ("source,target\n1,2\n2,3\nTotal,5\n", "totals"),
        ("source,target\n(id),(id)\n1,2\n2,3\n", "second row of header"),
        ("source,target\na,#b\n#b,c\n", "a comment or a link"),
        ("Id,Label\n1,Gateway\n2,Library\n", "columns named source and target"),
        ("source,line,time\n1,2,3\n", "columns named source and target"),
        ("Boston Chicago\nNew York Boston\n", "unquoted spaces"),
        ("New York Boston {}\n", "quote an id that has spaces"),
        ("a,,5\nb,,6\n", "in columns 1 and 2"),
        ("a knows b\nb knows c\n", "--columns 1,3"),
        ("a,b\nb,c\nc;d\n", "line 3"),
        ("[1, 2],\n[2, 3],\n", "line 1"),
    ] {
        assert_refused("-", file, cause);
    }
}

#[test]
fn an_id_that_looks_like_a_slip_gets_a_note() {
    for slip in ["LÉON", "le\u{301}on", "léon.", "ｌéon"] {
        assert_noted(&read("-", format!("ams,léon\n{slip},ams")), "spelled almost alike");
    }
    assert_noted(&read("-", "1 2\n2 3\n3 4\n4 NaN"), "`NaN` is the only id that is not a number");
}
