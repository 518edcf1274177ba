//! URIs that clients have not escaped as they should.

use serde_json::json;

use crate::client::Client;
use crate::project::Project;

#[test]
fn a_raw_character_in_a_uri_still_names_its_file() {
    let cases = [
        ("srfi/%3a200.sls", "srfi/%3a200.sls"),
        ("%3a1 é/%3a2 b.scm", "%3a1%20%C3%A9/%3a2%20b.scm"),
        ("100%.scm", "100%.scm"),
        ("[a] é.scm", "[a] é.scm"),
    ];
    for (name, spelled) in cases {
        let text = "(define (f) 1)\n(f)";
        let project = Project::new(&[(name, text)]);
        let mut client = Client::start(&project);
        let uri = format!("{}/{spelled}", client.uri("").trim_end_matches('/'));
        let document = json!({ "uri": uri, "languageId": "scheme", "version": 1, "text": text });
        client.notify("textDocument/didOpen", json!({ "textDocument": document }));
        let position = json!({ "line": 1, "character": 1 });
        let at = json!({ "textDocument": { "uri": uri }, "position": position });
        let found = client.request("textDocument/definition", at.clone());
        assert_eq!(client.places(&found), [format!("{name}:1")]);

        // An open document keeps its name, whatever happens on the disk.
        std::fs::remove_file(project.root.join(name)).unwrap();
        assert_eq!(client.request("textDocument/definition", at), found);
    }
}
