//! A graph in Graphviz's DOT language, for other programs to lay out.

use super::svg::colours;
use super::{GraphEdgeKind, GraphView, text};

/// Nodes go by their positions: DOT has no way to write every name, and two names may be drawn alike.
pub fn to_dot(view: &GraphView, centre: Option<&str>) -> String {
    let mut lines = vec![
        "digraph roles {".to_owned(),
        format!("  graph [rankdir=LR, labelloc=t, label=\"{}\"];", escape(&text::title(view, centre))),
        "  node [shape=box, style=\"rounded,filled\", fontname=Helvetica];".to_owned(),
    ];
    for (position, node) in view.nodes.iter().enumerate() {
        let (counts, (fill, border, _)) = (text::counts(node), colours(node.label));
        let label = escape(&node.caption) + if counts.is_empty() { "" } else { "\\n" } + &counts;
        let (class, weight) = (node.label.as_str(), if centre == Some(&node.name) { ", penwidth=2" } else { "" });
        lines.push(format!(
            "  n{position} [label=\"{label}\", class={class}, color=\"{border}\", fillcolor=\"{fill}\"{weight}];"
        ));
    }
    for edge in &view.edges {
        let style = match edge.kind {
            GraphEdgeKind::Inherits => "solid",
            GraphEdgeKind::SetOnly => "dashed",
            GraphEdgeKind::NoAccess => "dotted",
        };
        let admin = if edge.admin { ", label=ADMIN" } else { "" };
        lines.push(format!("  n{} -> n{} [style={style}{admin}];", edge.member, edge.role));
    }
    lines.join("\n") + "\n}\n"
}

/// For text that is already printable. In a label Graphviz expands `\N` and the like, and HTML's entities.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
