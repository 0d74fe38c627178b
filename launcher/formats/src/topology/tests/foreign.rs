//! What we do not read is refused by name, whatever the file is called.

use super::*;

#[test]
fn other_formats_are_refused_by_name() {
    for (content, name) in [
        (&b"PK\x03\x04\x14\x00"[..], "xlsx"),
        (b"\xff\xfe\0\0a\0\0\0", "UTF-32"),
        (b"a b\n\0\x01\x02\x03\x04\x05", "binary"),
        (b"?SNDlib native format; type: network\nNODES (\n a ( 1 2 )\n)\n", "SNDlib"),
        (b"nodedef>name VARCHAR,label VARCHAR\na,A\n", "GDF"),
        (b"DL n=2\nformat = edgelist1\ndata:\n1 2\n", "UCINET"),
        (b"% bip unweighted\n1 1\n1 2\n", "bipartite"),
        (b"#x.py\n# GMT Mon Jan  1\n# \n0 1\n1 {}\n1 0\n", "multiline adjacency list"),
        (b"links:\n  - [a, b]\n", "YAML"),
    ] {
        for file in ["-", "a.csv", "a.edges", "- --format edges"] {
            assert_refused(file, content, name);
        }
    }
    assert_refused("a.sif", "a pp b\n", "SIF");
    assert_refused("a.xml", "<network xmlns='urn:x'/>", "SNDlib");
    assert_refused("a.gml", "<!DOCTYPE html>\n<html lang=en>", "a web page");
}
