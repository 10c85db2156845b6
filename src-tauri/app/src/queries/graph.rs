//! The role graph, for the canvas and as an SVG or DOT file.

use grantree_core::access::Evaluator;
use grantree_core::graph::{self, Extent, GraphFormat, Limits, Selection};

use super::lookup;
use crate::api::{AppError, ExportGraph, GraphRequest, GraphView};
use crate::home::files;

pub fn role_graph(evaluator: &Evaluator, request: GraphRequest) -> Result<GraphView, AppError> {
    draw_graph(evaluator, &request, Limits::WINDOW)
}

pub fn graph_svg(evaluator: &Evaluator, around: Option<&str>, system: bool) -> Result<String, AppError> {
    let request = GraphRequest { around: around.map(str::to_owned), system, ..GraphRequest::default() };
    graph_file(evaluator, &request, GraphFormat::Svg)
}

pub fn graph_file(evaluator: &Evaluator, request: &GraphRequest, format: GraphFormat) -> Result<String, AppError> {
    Ok(format.write(&draw_graph(evaluator, request, Limits::FILE)?, request.around.as_deref()))
}

pub fn export_graph(evaluator: &Evaluator, ExportGraph { graph, path }: ExportGraph) -> Result<(), AppError> {
    let text = graph_file(evaluator, &graph, GraphFormat::of_file(path.as_ref()))?;
    files::write(path.as_ref(), text.as_bytes())
}

fn draw_graph(evaluator: &Evaluator, request: &GraphRequest, limits: Limits) -> Result<GraphView, AppError> {
    let existing = |names: &[String]| names.iter().filter_map(|name| evaluator.role_named(name)).collect();
    let selection = Selection {
        extent: match &request.around {
            None => Extent::Everything,
            Some(name) if request.lineage => Extent::Lineage(lookup::role(evaluator, name)?),
            Some(name) => Extent::Neighbours(lookup::role(evaluator, name)?),
        },
        system: request.system,
        collapsed: existing(&request.collapsed),
        opened: existing(&request.opened),
        reveal: request.reveal.as_deref().and_then(|name| evaluator.role_named(name)),
    };
    Ok(graph::draw(evaluator, &selection, limits))
}
