//! The user's own languages, and definitions as files.

use std::fs;
use std::path::PathBuf;

use serde_json::json;
use smalti_lsp::Server;
use tempfile::TempDir;

use crate::client::{Client, range};

const NUMBERS: &str = "smalti 1;\nlanguage list;\nList = items: Number* by \",\";\n";
const NAMES: &str = "smalti 1;\nlanguage list;\nList = items: Name* by \",\";\n";
const BROKEN: &str = "smalti 1;\nlanguage lost;\nList = items: Nuber* by \",\";\n";

struct Folder(TempDir);

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::Builder::new().prefix("a folder").tempdir().unwrap())
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.0.path().join(name);
        fs::write(&path, text).unwrap();
        path
    }

    fn uri(&self, name: &str) -> String {
        let path = self.0.path().canonicalize().unwrap().join(name);
        format!("file://{}", path.display()).replace(' ', "%20")
    }

    fn save(&self, client: &mut Client, name: &str, text: &str) {
        self.write(name, text);
        client.notify("textDocument/didSave", json!({ "textDocument": { "uri": self.uri(name) } }));
    }
}

fn shown(client: &mut Client) -> String {
    client.wait(|message| message["method"] == "window/showMessage")["params"]["message"]
        .to_string()
}

#[test]
fn saving_a_definition_reloads_it() {
    let (folder, mut client) = (Folder::new(), Client::new());
    let file = folder.uri("a.list");
    folder.write("list.smalti", NUMBERS);
    assert!(client.open(&file, "1, 2").is_empty());
    folder.save(&mut client, "list.smalti", NAMES);
    assert!(!client.diagnostics(&file).is_empty());
}

#[test]
fn a_broken_definition_shows_its_errors_while_the_last_good_one_serves() {
    let (folder, mut client) = (Folder::new(), Client::new());
    let (file, definition) = (folder.uri("a.list"), folder.uri("list.smalti"));
    folder.write("list.smalti", NUMBERS);
    client.open(&file, "1, 2");

    folder.save(&mut client, "list.smalti", BROKEN);
    assert!(client.diagnostics(&definition)[0].starts_with("2:14-2:19 "));
    assert!(shown(&mut client).contains("last good version stays in use"));
    assert_eq!(client.change(&file, range((0, 1), (0, 2)), ""), ["0:1-0:1 missing `,`"]);

    folder.save(&mut client, "list.smalti", NUMBERS);
    assert!(client.diagnostics(&definition).is_empty());
}

#[test]
fn saving_a_base_reloads_what_extends_it() {
    let (folder, mut client) = (Folder::new(), Client::new());
    let file = folder.uri("a.more");
    folder.write("list.smalti", NUMBERS);
    folder.write("more.smalti", "smalti 1; language more extends \"list.smalti\";");
    assert!(!client.open(&file, "a, b").is_empty());
    folder.save(&mut client, "list.smalti", NAMES);
    assert!(client.diagnostics(&file).is_empty());
}

#[test]
fn a_change_on_disk_is_noticed_at_the_next_edit() {
    let folder = Folder::new();
    let mut client =
        Client::start(Server::of_definition(folder.write("list.smalti", BROKEN)), json!({}));
    let file = folder.uri("a.txt");
    assert!(client.open(&file, "1 2").is_empty());
    assert!(shown(&mut client).contains("does not load: "));
    folder.write("list.smalti", NUMBERS);
    assert_eq!(client.change(&file, range((0, 1), (0, 1)), ","), ["0:1-0:1 missing `,`"]);
    assert!(client.diagnostics(&file).is_empty());
}

#[test]
fn a_file_of_no_language_is_served_once_it_has_one() {
    let (folder, mut client) = (Folder::new(), Client::new());
    let file = folder.uri("a.list");
    assert!(client.open(&file, "1 2").is_empty());
    assert!(shown(&mut client).contains("cannot tell the language"));
    folder.write("list.smalti", NUMBERS);
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(client.diagnostics(&file), ["0:1-0:1 missing `,`"]);
}

#[test]
fn a_definition_is_checked_as_it_is_typed() {
    let (folder, mut client) = (Folder::new(), Client::new());
    let definition = folder.uri("list.smalti");
    assert!(client.open(&definition, BROKEN)[0].contains("`Number`"));
    assert!(client.change(&definition, range((2, 16), (2, 16)), "m").is_empty());
    assert_eq!(client.about(&definition, "documentSymbol", json!({}))[0]["name"], "List");
    assert_eq!(client.change(&definition, range((0, 8), (0, 9)), ""), ["0:8-0:8 missing `;`"]);
}

#[test]
fn a_file_with_no_extension_goes_by_the_clients_name_for_its_language() {
    let mut client = Client::new();
    let item = json!({ "uri": "untitled:1", "languageId": "toy", "version": 1, "text": "f(1" });
    client.notify("textDocument/didOpen", json!({ "textDocument": item }));
    assert_eq!(client.diagnostics("untitled:1"), ["0:3-0:3 missing `)`"]);
}

#[test]
fn the_case_of_an_extension_does_not_count() {
    let (folder, mut client) = (Folder::new(), Client::new());
    folder.write("list.smalti", NUMBERS);
    assert_eq!(client.open(&folder.uri("A.LIST"), "1 2"), ["0:1-0:1 missing `,`"]);
    assert_eq!(client.open(&folder.uri("A.TOY"), "f(1"), ["0:3-0:3 missing `)`"]);
}
