//! The graph of a real server, against what that server says of its memberships.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use grantree_app::api::ExportGraph;
use grantree_app::connections::{Connections, Source};
use grantree_app::graph::{GraphRequest, GraphView};
use grantree_app::{ErrorCode, Session};
use grantree_core::graph::GraphEdgeKind;
use grantree_testbed::{DEFAULT_MAJOR, MAJORS, Server};
use layout::gv::parser::ast::{AttributeList, Stmt};
use layout::gv::{DotParser, GraphBuilder};

async fn demo(major: u32) -> Result<Server> {
    let server = Server::start(major).await?;
    server.load_demo().await?;
    Ok(server)
}

async fn follow(server: &Server) -> Result<Session> {
    let endpoint = Connections::new().endpoint(&Source::Text(server.url("postgres", "postgres")), None).await?;
    Ok(Session::follow(endpoint, |_| ()).await?)
}

fn names(view: &GraphView) -> BTreeSet<&str> {
    view.nodes.iter().map(|node| node.name.as_str()).collect()
}

fn svg_texts(svg: &str) -> Result<BTreeSet<String>> {
    let document = roxmltree::Document::parse(svg)?;
    let texts = document.descendants().filter(|element| element.has_tag_name("text"));
    Ok(texts.filter_map(|element| element.text().map(str::to_owned)).collect())
}

#[tokio::test]
async fn with_everything_opened_the_edges_are_the_servers_memberships() -> Result<()> {
    // The oldest has no options on a membership, and the newest has.
    for major in [MAJORS[0], MAJORS[MAJORS.len() - 1]] {
        let server = demo(major).await?;
        let mut connection = server.connect("postgres").await?;
        let memberships = if major < 16 {
            "SELECT u.rolname::text, pg_get_userbyid(roleid)::text, u.rolinherit, true, admin_option
             FROM pg_auth_members JOIN pg_roles u ON u.oid = member"
        } else {
            "SELECT pg_get_userbyid(member)::text, pg_get_userbyid(roleid)::text,
                    bool_or(inherit_option), bool_or(set_option), bool_or(admin_option)
             FROM pg_auth_members GROUP BY 1, 2"
        };
        let rows: Vec<(String, String, bool, bool, bool)> =
            sqlx::query_as(memberships).fetch_all(&mut connection).await?;
        let expected: BTreeSet<_> = rows
            .iter()
            .map(|(member, role, inherit, set, admin)| {
                let kind = match (inherit, set) {
                    (true, _) => GraphEdgeKind::Inherits,
                    (false, true) => GraphEdgeKind::SetOnly,
                    (false, false) => GraphEdgeKind::NoAccess,
                };
                (member, role, kind, *admin)
            })
            .collect();
        assert!(expected.iter().any(|edge| edge.2 == GraphEdgeKind::SetOnly));

        let opened = rows.iter().map(|row| row.1.clone()).collect();
        let view =
            follow(&server).await?.role_graph(GraphRequest { system: true, opened, ..GraphRequest::default() })?;
        let name = |node: usize| &view.nodes[node].name;
        let drawn: BTreeSet<_> =
            view.edges.iter().map(|edge| (name(edge.member), name(edge.role), edge.kind, edge.admin)).collect();
        assert_eq!(drawn, expected, "PostgreSQL {major}");
        assert_eq!(view.edges.len(), expected.len(), "a membership with two grantors is one edge");
    }
    Ok(())
}

#[tokio::test]
async fn the_svg_counts_users_and_draws_them_around_a_role() -> Result<()> {
    let server = demo(DEFAULT_MAJOR).await?;
    let session = follow(&server).await?;
    let has = |texts: &BTreeSet<String>, names: [&str; 4]| names.map(|name| texts.contains(name));

    let whole = svg_texts(&session.graph_svg(None, false)?)?;
    assert_eq!(has(&whole, ["data_team", "pg_monitor", "priya.nair", "pg_checkpoint"]), [true, true, false, false]);
    assert!(svg_texts(&session.graph_svg(None, true)?)?.contains("pg_checkpoint"));
    let around = svg_texts(&session.graph_svg(Some("data_team"), false)?)?;
    assert_eq!(has(&around, ["priya.nair", "analyst", "sales_read", "hr_read"]), [true, true, false, false]);

    let view = session.role_graph(GraphRequest::default())?;
    let team = view.nodes.iter().find(|node| node.name == "data_team").context("data_team is not drawn")?;
    // cloud_admin only administers it, and two more inherit it through data_engineers.
    assert_eq!((team.users, team.users_in_effect), (4, 6));

    let missing = session.graph_svg(Some("no such role"), false).unwrap_err();
    assert_eq!((missing.code, missing.message.as_str()), (ErrorCode::NotFound, "there is no role `no such role`"));
    Ok(())
}

#[tokio::test]
async fn odd_names_stay_text_and_a_request_outlives_its_roles() -> Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    server.run("postgres", "CREATE ROLE \"</text>&\"; CREATE ROLE \"a\u{1}\nb\" IN ROLE \"</text>&\"").await?;
    let session = follow(&server).await?;
    let texts = svg_texts(&session.graph_svg(None, false)?)?;
    assert!(texts.contains("</text>&") && texts.contains(r"a\u{1}\u{a}b"), "{texts:?}");

    let gone = vec!["</text>&".to_owned()];
    let request = GraphRequest { collapsed: gone.clone(), opened: gone, ..GraphRequest::default() };
    assert_eq!(names(&session.role_graph(request.clone())?), BTreeSet::from(["</text>&"]));
    server.run("postgres", "DROP ROLE \"</text>&\"").await?;
    session.refresh().await?;
    assert_eq!(names(&session.role_graph(request)?), BTreeSet::from(["a\u{1}\nb"]));
    Ok(())
}

#[tokio::test]
async fn dot_is_read_back_with_every_name_as_text() -> Result<()> {
    // Each name, and its label once DOT's own escapes are taken off.
    let names = [
        (r#""]; x -> y [label=""#, r#""]; x -> y [label=""#),
        (r"ends in \", r"ends in \"),
        (r"\N\n\l", r"\N\n\l"),
        ("<b>&lt;{a|b}", "<b>&amp;lt;{a|b}"),
        ("node", "node"),
        ("a\nb // 名", r"a\u{a}b // 名"),
    ];
    let server = Server::start(DEFAULT_MAJOR).await?;
    let quoted = names.map(|(name, _)| format!("\"{}\"", name.replace('"', "\"\"")));
    let options = [("INHERIT TRUE", "solid"), ("INHERIT FALSE", "dashed"), ("INHERIT FALSE, SET FALSE", "dotted")];
    let mut sql = format!("CREATE ROLE {};", quoted.join("; CREATE ROLE "));
    let mut expected = BTreeSet::new();
    for (member, (option, style)) in (1..names.len()).zip(options.into_iter().cycle()) {
        sql += &format!("GRANT {} TO {} WITH {option};", quoted[0], quoted[member]);
        expected.insert([names[member].1, names[0].1, style].map(str::to_owned));
    }
    server.run("postgres", &sql).await?;

    let folder = tempfile::tempdir()?;
    let path = folder.path().join("roles.DOT").to_string_lossy().into_owned();
    let graph = GraphRequest { around: Some(names[0].0.to_owned()), ..GraphRequest::default() };
    follow(&server).await?.export_graph(ExportGraph { graph, path: path.clone() })?;
    let parsed = DotParser::new(&std::fs::read_to_string(path)?).process().map_err(anyhow::Error::msg)?;
    let value =
        |list: &AttributeList, key: &str| list.iter().find(|(name, _)| name == key).map(|(_, value)| value.clone());
    let (mut labels, mut edges) = (BTreeMap::new(), BTreeSet::new());
    for statement in &parsed.list.list {
        match statement {
            Stmt::Node(node) => drop(labels.insert(&node.id.name, value(&node.list, "label").context("no label")?)),
            Stmt::Edge(edge) => {
                let [member, role] = [&edge.from, &edge.to[0].0].map(|end| labels[&end.name].clone());
                edges.insert([member, role, value(&edge.list, "style").context("no style")?]);
            }
            _ => {}
        }
    }
    assert_eq!((labels.len(), edges), (names.len(), expected));

    // As the benchmark does.
    let mut builder = GraphBuilder::new();
    builder.visit_graph(&parsed);
    let mut drawing = layout::backends::svg::SVGWriter::new();
    builder.get().do_it(false, false, false, &mut drawing);
    assert!(drawing.finalize().contains("ends in"));
    Ok(())
}
