//! Links each `$ref` to its target, reading local files as needed. Nothing is ever fetched.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use super::node::MAX_HOPS;
use super::{Document, Member, Node, NodeId, text};

/// Keys whose objects are keyed by names of the author's choosing, not by keywords.
const NAME_MAPS: &[&str] = &[
    "$defs",
    "callbacks",
    "content",
    "definitions",
    "dependentSchemas",
    "encoding",
    "examples",
    "headers",
    "links",
    "parameters",
    "pathItems",
    "patternProperties",
    "properties",
    "requestBodies",
    "responses",
    "schemas",
    "securitySchemes",
    "webhooks",
];

/// Keywords that hold plain data, in which `$ref` is only a word.
const DATA: &[&str] = &["const", "default", "enum", "example", "value"];

pub(crate) enum Unresolved {
    /// A URL, which may well be right.
    Remote,
    Broken(String),
}

pub(super) fn link(document: &mut Document) {
    let root = document.files[0].root;
    let mut linker = Linker { files: HashMap::new(), anchors: HashMap::new(), indexed: 0 };
    linker.files.extend(document.files[0].path.canonicalize().map(|path| (path, Ok(root))));
    let mut seen = HashSet::new();
    let mut pending = vec![(root, false)];
    while let Some((id, is_name_map)) = pending.pop() {
        if !seen.insert(id) {
            continue;
        }
        let node = Node::new(document, id);
        pending.extend(node.items().map(|item| (item.id(), false)));
        for (key, value) in node.members() {
            let is_data = DATA.contains(&key)
                || key.starts_with("x-")
                || key == "examples" && !value.is_object();
            if is_name_map || !is_data {
                pending.push((value.id(), !is_name_map && NAME_MAPS.contains(&key)));
            }
        }
        let reference = node.get_text("$ref").map(str::to_owned);
        if !is_name_map && node.is_object() {
            document.objects.push(id);
        }
        let Some(reference) = reference else { continue };
        match linker.find(document, id, &reference) {
            Ok(target) => {
                document.targets.insert(id, target);
                pending.push((target.value, is_name_map));
            }
            Err(why) => document.unresolved.push((id, why)),
        }
    }
    let is_endless =
        |&id: &NodeId| Node::new(document, id).hops().last().and_then(Node::target).is_some();
    let endless: Vec<NodeId> = document.targets.keys().copied().filter(is_endless).collect();
    for id in endless {
        let why =
            format!("it leads only to other references, in a circle or more than {MAX_HOPS} deep");
        document.unresolved.push((id, Unresolved::Broken(why)));
    }
    document.unresolved.sort_by_key(|(id, _)| *id);
}

struct Linker {
    /// The root of each file read so far, or why it has none.
    files: HashMap<PathBuf, Result<NodeId, String>>,
    /// Schemas by their file and `$anchor`.
    anchors: HashMap<(usize, String), NodeId>,
    /// How many nodes have been searched for anchors.
    indexed: usize,
}

impl Linker {
    fn find(
        &mut self,
        document: &mut Document,
        from: NodeId,
        reference: &str,
    ) -> Result<Member, Unresolved> {
        let (address, fragment) = reference.split_once('#').unwrap_or((reference, ""));
        let address = percent_decode_str(address).decode_utf8_lossy().replace('\\', "/");
        if address.starts_with("//")
            || address.split('/').next().is_some_and(|start| start.contains(':'))
        {
            return Err(Unresolved::Remote);
        }
        let file = &document.files[document.nodes[from.0].position.file];
        let root = if address.is_empty() {
            file.root
        } else {
            let path =
                file.path.parent().unwrap_or(Path::new("")).join(address.trim_start_matches("./"));
            self.open(document, &path).map_err(Unresolved::Broken)?
        };
        let fragment = percent_decode_str(fragment).decode_utf8_lossy();
        let target = if fragment.is_empty() || fragment.starts_with('/') {
            follow_pointer(Node::new(document, root), &fragment).map(Node::as_member)
        } else {
            self.anchor(document, root, &fragment).map(|id| Member { key: id, value: id })
        };
        target.ok_or_else(|| Unresolved::Broken("there is nothing at that place".to_owned()))
    }

    fn open(&mut self, document: &mut Document, path: &Path) -> Result<NodeId, String> {
        let canonical =
            path.canonicalize().map_err(|error| format!("{}: {error}", path.display()))?;
        // Reading a pipe or a device might never end.
        if !canonical.is_file() {
            return Err(format!("{} is not a file", path.display()));
        }
        let read = || {
            text::read(path)
                .and_then(|text| document.add_file(path, &text))
                .map_err(|error| error.to_string())
        };
        self.files.entry(canonical).or_insert_with(read).clone()
    }

    fn anchor(&mut self, document: &Document, root: NodeId, name: &str) -> Option<NodeId> {
        let file_of = |id: NodeId| document.nodes[id.0].position.file;
        for id in (self.indexed..document.nodes.len()).map(NodeId) {
            if let Some(anchor) = Node::new(document, id).get_text("$anchor") {
                self.anchors.insert((file_of(id), anchor.to_owned()), id);
            }
        }
        self.indexed = document.nodes.len();
        self.anchors.get(&(file_of(root), name.to_owned())).copied()
    }
}

fn follow_pointer<'a>(root: Node<'a>, pointer: &str) -> Option<Node<'a>> {
    pointer.split('/').skip(1).try_fold(root, |node, token| {
        let name = token.replace("~1", "/").replace("~0", "~");
        node.get(&name).or_else(|| node.items().nth(name.parse().ok()?))
    })
}
