//! The role graph, for the canvas and as an SVG file.

pub use grantree_core::graph::GraphView;
use grantree_core::graph::{self, Extent, Limits, Selection};
use serde::Deserialize;
use ts_rs::TS;

use crate::api::ExportGraph;
use crate::{AppError, Session, files, lookup};

/// Names in `collapsed`, `opened` and `reveal` that no longer exist are ignored, so a request outlives a refresh.
#[derive(Debug, Clone, Default, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct GraphRequest {
    /// Only this role and its neighbours, users too.
    pub around: Option<String>,
    /// With `around`, everything above and below it rather than one step each way.
    pub lineage: bool,
    /// Also the system roles that nobody has been given.
    pub system: bool,
    /// Roles whose members are hidden, at any depth.
    pub collapsed: Vec<String>,
    /// Roles whose users are drawn rather than counted.
    pub opened: Vec<String>,
    /// A role to draw whatever would hide it.
    pub reveal: Option<String>,
}

impl Session {
    pub fn role_graph(&self, request: GraphRequest) -> Result<GraphView, AppError> {
        self.draw_graph(&request, Limits::WINDOW)
    }

    pub fn graph_svg(&self, around: Option<&str>, system: bool) -> Result<String, AppError> {
        let request = GraphRequest { around: around.map(str::to_owned), system, ..GraphRequest::default() };
        Ok(graph::to_svg(&self.draw_graph(&request, Limits::FILE)?, around))
    }

    pub fn export_graph(&self, ExportGraph { graph, path }: ExportGraph) -> Result<(), AppError> {
        let svg = graph::to_svg(&self.draw_graph(&graph, Limits::FILE)?, graph.around.as_deref());
        files::write(path.as_ref(), svg.as_bytes())
    }

    fn draw_graph(&self, request: &GraphRequest, limits: Limits) -> Result<GraphView, AppError> {
        let evaluator = self.evaluator();
        let existing = |names: &[String]| names.iter().filter_map(|name| evaluator.role_named(name)).collect();
        let selection = Selection {
            extent: match &request.around {
                None => Extent::Everything,
                Some(name) if request.lineage => Extent::Lineage(lookup::role(&evaluator, name)?),
                Some(name) => Extent::Neighbours(lookup::role(&evaluator, name)?),
            },
            system: request.system,
            collapsed: existing(&request.collapsed),
            opened: existing(&request.opened),
            reveal: request.reveal.as_deref().and_then(|name| evaluator.role_named(name)),
        };
        Ok(graph::draw(&evaluator, &selection, limits))
    }
}
