//! A graph as an SVG file that needs nothing else: no script, font or link.

use std::collections::BTreeSet;

use super::text::{self, FONT_SIZE, NAME_INSET, PADDING};
use super::{GraphEdgeKind, GraphNode, GraphView};
use crate::catalog::Label;

const MARGIN: i32 = 28;
const HEADING_HEIGHT: i32 = 40;
const LEGEND_HEIGHT: i32 = 44;
const INK: &str = "#1f2430";
const MUTED: &str = "#636b7a";
const ACCENT: &str = "#3b4fd0";
const FONTS: &str = "system-ui, 'Segoe UI', Helvetica, 'DejaVu Sans', Arial, sans-serif";

/// `centre` names the role that the graph was drawn around.
pub fn to_svg(view: &GraphView, centre: Option<&str>) -> String {
    let title = text::title(view, centre);
    let (legend, legend_width) = legend(view);
    let width = view.width.max(legend_width).max(text::width(&title) * 3 / 2) + 2 * MARGIN;
    let height = HEADING_HEIGHT + view.height + LEGEND_HEIGHT + 2 * MARGIN;
    let title = escape(&title);

    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="{FONTS}" font-size="{FONT_SIZE}" fill="{INK}">"#
        ),
        format!("<title>{title}</title>"),
        format!(r#"<rect width="{width}" height="{height}" fill="white"/>"#),
        format!(r#"<text x="{MARGIN}" y="{}" font-size="15" font-weight="600">{title}</text>"#, MARGIN + 12),
        format!(r#"<g transform="translate({MARGIN} {})">"#, MARGIN + HEADING_HEIGHT),
    ];
    lines.extend(view.edges.iter().map(|edge| line(edge.kind, "edge", &edge.path)));
    let entered: BTreeSet<usize> = view.edges.iter().map(|edge| edge.role).collect();
    lines.extend(entered.iter().map(|&role| &view.nodes[role]).map(|role| arrow(role.x, role.y + role.height / 2)));
    lines.extend(view.nodes.iter().map(|role| node(role, centre == Some(&role.name))));
    lines.push(format!(r#"</g><g transform="translate({MARGIN} {})">{legend}</g></svg>"#, height - MARGIN - 6));
    lines.join("\n") + "\n"
}

fn node(node: &GraphNode, central: bool) -> String {
    let GraphNode { x, y, width, height, .. } = *node;
    let (fill, border, _) = colours(node.label);
    let (border, weight) = if central { (ACCENT, 2) } else { (border, 1) };
    let radius = if node.label == Label::User { height / 2 } else { 6 };
    let baseline = height / 2 + 4;
    let counts = match text::counts(node) {
        counts if counts.is_empty() => counts,
        counts => format!(
            r#"<text x="{}" y="{baseline}" text-anchor="end" font-size="11" fill="{MUTED}">{counts}</text>"#,
            width - PADDING
        ),
    };
    format!(
        r#"<g class="node {}" transform="translate({x} {y})"><rect width="{width}" height="{height}" rx="{radius}" fill="{fill}" stroke="{border}" stroke-width="{weight}"/>{}<text x="{NAME_INSET}" y="{baseline}" xml:space="preserve">{}</text>{counts}</g>"#,
        node.label.as_str(),
        icon(node.label, PADDING, height / 2 - 6),
        escape(&node.caption),
    )
}

/// Fill, border and icon.
pub(super) fn colours(label: Label) -> (&'static str, &'static str, &'static str) {
    match label {
        Label::User => ("#f1f8f8", "#a3ccd1", "#0c7a85"),
        Label::Group => ("#f8f3fc", "#d2b5e8", "#9146c4"),
        Label::Role => ("#f2f4fd", "#b3bbee", ACCENT),
        Label::System => ("#f3f4f6", "#c3c8d2", MUTED),
    }
}

/// A person, two people, a shield or a padlock, twelve pixels square.
fn icon(label: Label, x: i32, y: i32) -> String {
    let shape = match label {
        Label::User => "M6 1a2.3 2.3 0 1 0 .01 0M1.5 11.5a4.5 4 0 0 1 9 0",
        Label::Group => "M4.5 1.5a2 2 0 1 0 .01 0M.5 11a4 3.5 0 0 1 8 0M8.5 1.7a2 2 0 0 1 0 3.6M10 7.8q2 1 2 3.2",
        Label::Role => "M6 .5l4.5 1.8v3.7q0 3.8-4.5 5.5q-4.5-1.7-4.5-5.5v-3.7z",
        Label::System => "M2 5.5h8v6h-8zM3.7 5.5v-2a2.3 2.3 0 0 1 4.6 0v2",
    };
    format!(
        r#"<path transform="translate({x} {y})" d="{shape}" fill="none" stroke="{}" stroke-width="1.2" stroke-linecap="round" stroke-linejoin="round"/>"#,
        colours(label).2
    )
}

fn line(kind: GraphEdgeKind, class: &str, path: &str) -> String {
    let stroke = match kind {
        GraphEdgeKind::Inherits => r##"stroke="#98a0b0""##,
        GraphEdgeKind::SetOnly => r##"stroke="#b7791f" stroke-dasharray="6 4""##,
        GraphEdgeKind::NoAccess => r##"stroke="#7b8494" stroke-dasharray="1 4" stroke-linecap="round""##,
    };
    format!(r#"<path class="{class}" d="{path}" fill="none" stroke-width="1.2" {stroke}/>"#)
}

fn arrow(x: i32, y: i32) -> String {
    format!(r##"<path d="M{x} {y}l-7 -3.5v7z" fill="#7b8494"/>"##)
}

/// Explains only what the picture uses. Also gives its width.
fn legend(view: &GraphView) -> (String, i32) {
    let (mut legend, mut x) = (String::new(), 0);
    let mut add = |sample: &dyn Fn(i32) -> String, sample_width: i32, words: &str| {
        legend += &sample(x);
        x += sample_width + 6;
        legend += &format!(r#"<text x="{x}" y="4" font-size="11" fill="{MUTED}">{words}</text>"#);
        x += text::width(words) + 12;
    };
    for label in view.nodes.iter().map(|node| node.label).collect::<BTreeSet<_>>() {
        add(&|x| icon(label, x, -6), 12, label.as_str());
    }
    for kind in view.edges.iter().map(|edge| edge.kind).collect::<BTreeSet<_>>() {
        let words = match kind {
            GraphEdgeKind::Inherits => "inherits",
            GraphEdgeKind::SetOnly => "only after SET ROLE",
            GraphEdgeKind::NoAccess => "neither inherits nor SET ROLE",
        };
        add(&|x| line(kind, "sample", &format!("M{x} 0h28")) + &arrow(x + 30, 0), 30, words);
    }
    if view.nodes.iter().any(|node| node.hidden_members > 0) {
        add(&|_| String::new(), 0, "+n: members not drawn");
    }
    (legend, x)
}

/// For text that is already printable, and stands between tags.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
