//! The trees of the short expressions that this thread parsed last. Bodies repeat many, such as `TG_OP = 'UPDATE'`.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;
use pg_query::ParserOptions;
use pg_query::protobuf::Node;

use crate::parse::raw;

const MOST_KEPT: usize = 256;
const LONGEST_KEPT: usize = 200;

thread_local!(static TREES: RefCell<HashMap<(u64, String), Rc<Node>>> = RefCell::default());

/// `None` if the parser refuses it.
pub(super) fn parsed(text: &str, mode: ParserOptions) -> Option<Rc<Node>> {
    let parse = || raw(text, mode).ok()?.pop()?.stmt.map(Rc::from);
    if text.len() > LONGEST_KEPT {
        return parse();
    }
    TREES.with_borrow_mut(|trees| {
        let key = (mode.bits() as u64, text.to_owned());
        if let Some(tree) = trees.get(&key) {
            return Some(Rc::clone(tree));
        }
        if trees.len() == MOST_KEPT {
            trees.clear();
        }
        parse().inspect(|tree| drop(trees.insert(key, Rc::clone(tree))))
    })
}
