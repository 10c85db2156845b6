use super::*;

fn edges(pairs: impl IntoIterator<Item = (usize, usize)>) -> Vec<Edge> {
    let pairs: std::collections::BTreeSet<_> = pairs.into_iter().collect();
    pairs.into_iter().map(|(from, to)| Edge { from, to, kind: GraphEdgeKind::Inherits }).collect()
}

/// Lays the graph out and checks all that must hold of any picture.
fn check(widths: &[i32], edges: &[Edge]) -> Layout {
    let layout = lay_out(widths, edges);
    let mut from_top = layout.frames.clone();
    from_top.sort_by_key(|frame| frame.y);
    let touching = |left: i32, right: i32, top: i32, bottom: i32| {
        let first = from_top.partition_point(|frame| frame.y + NODE_HEIGHT < top);
        let level = from_top[first..].iter().take_while(|frame| frame.y <= bottom);
        level.filter(|frame| frame.x < right && left < frame.x + frame.width).count()
    };
    for (frame, &width) in layout.frames.iter().zip(widths) {
        assert!(frame.width >= width);
        assert!(frame.x >= 0 && frame.x + frame.width <= layout.width, "{frame:?} is outside");
        assert!(frame.y >= 0 && frame.y + NODE_HEIGHT <= layout.height, "{frame:?} is outside");
        assert_eq!(touching(frame.x, frame.x + frame.width, frame.y, frame.y + NODE_HEIGHT), 1, "{frame:?} overlaps");
    }
    let mut stretches = std::collections::BTreeSet::new();
    for (edge, route) in edges.iter().zip(&layout.routes) {
        let (from, to, route) = (layout.frames[edge.from], layout.frames[edge.to], rightwards(route));
        assert_eq!(route[0], Point { x: from.x + from.width, y: from.y + NODE_HEIGHT / 2 });
        assert_eq!(route[route.len() - 1], Point { x: to.x, y: to.y + NODE_HEIGHT / 2 });
        stretches.extend(route.windows(2).map(|at| (at[0].x, at[1].x, at[0].y.min(at[1].y), at[0].y.max(at[1].y))));
    }
    for (left, right, top, bottom) in stretches {
        assert!(left < right, "an edge turns back at {left}, {top}");
        assert_eq!(touching(left, right, top, bottom), 0, "an edge meets a node after {left}, {top}");
    }
    layout
}

fn check_plain(nodes: usize, pairs: impl IntoIterator<Item = (usize, usize)>) -> Layout {
    check(&vec![150; nodes], &edges(pairs))
}

fn rightwards(route: &[Point]) -> Vec<Point> {
    let mut route = route.to_vec();
    if route[0].x > route[1].x {
        route.reverse();
    }
    route
}

/// Pairs of edges that cross, counted from the routes alone.
fn crossings(layout: &Layout) -> usize {
    let stretches: Vec<(Point, Point)> = layout
        .routes
        .iter()
        .flat_map(|route| rightwards(route).windows(2).map(|pair| (pair[0], pair[1])).collect::<Vec<_>>())
        .collect();
    let side = |a: Point, b: Point, c: Point| {
        (i64::from(b.x - a.x) * i64::from(c.y - a.y) - i64::from(b.y - a.y) * i64::from(c.x - a.x)).signum()
    };
    let cross = |(a, b), (c, d)| side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0;
    (0..stretches.len()).map(|i| stretches[..i].iter().filter(|&&other| cross(stretches[i], other)).count()).sum()
}

fn assert_suits_a_window(layout: &Layout) {
    let aspect = f64::from(layout.width) / f64::from(layout.height);
    assert!((0.6..3.5).contains(&aspect), "{} by {}", layout.width, layout.height);
}

/// Pairs of a read and a write role, and nested teams that each hold a few of them.
fn company(teams: usize, seed: u64) -> Vec<(usize, usize)> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut pairs: Vec<_> = (0..teams / 2).map(|tenant| (2 * tenant + 1, 2 * tenant)).collect();
    let mut open: Vec<(usize, usize)> = Vec::new();
    for team in teams..2 * teams {
        let mut depth = 1;
        if !open.is_empty() && random.usize(..10) > 0 {
            let (parent, parent_depth) = open[random.usize(open.len().saturating_sub(40)..open.len())];
            pairs.push((team, parent));
            depth += parent_depth;
        }
        if depth < 9 {
            open.push((team, depth));
        }
        pairs.extend((0..random.usize(1..=3)).map(|_| (team, random.usize(..teams))));
    }
    pairs
}

#[test]
fn nothing_and_one_node() {
    assert_eq!(check_plain(0, []), Layout::default());
    assert_eq!(check_plain(1, []).frames, [Frame { x: 0, y: 0, width: 150 }]);
}

#[test]
fn random_graphs_are_clean_and_repeatable() {
    let kinds = [GraphEdgeKind::Inherits, GraphEdgeKind::SetOnly, GraphEdgeKind::NoAccess];
    for seed in 0..150 {
        println!("seed {seed}");
        let mut random = fastrand::Rng::with_seed(seed);
        let nodes = random.usize(2..50);
        let mut numbers: Vec<usize> = (0..nodes).collect();
        random.shuffle(&mut numbers);
        let mut edges = edges((0..random.usize(..nodes * 2)).map(|_| {
            let to = random.usize(1..nodes);
            (numbers[random.usize(..to)], numbers[to])
        }));
        for edge in &mut edges {
            edge.kind = kinds[random.usize(..kinds.len())];
        }
        let widths: Vec<i32> = (0..nodes).map(|_| random.i32(90..400)).collect();
        assert_eq!(check(&widths, &edges), lay_out(&widths, &edges));
    }
}

#[test]
fn trees_have_no_crossings() {
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let pairs: Vec<_> = (1..60).map(|node| (node, random.usize(..node))).collect();
        assert_eq!(crossings(&check_plain(60, pairs.iter().copied())), 0, "seed {seed}");
        assert_eq!(crossings(&check_plain(60, pairs.iter().map(|&(a, b)| (b, a)))), 0, "seed {seed}, turned round");
    }
}

#[test]
fn columns_make_edges_as_short_as_they_can_be() {
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let pairs: Vec<_> = (1..6).flat_map(|to| [(random.usize(..to), to), (random.usize(..to), to)]).collect();
        let edges = edges(pairs);
        let length = |columns: &[usize]| -> Option<usize> {
            edges.iter().map(|edge| columns[edge.to].checked_sub(columns[edge.from] + 1)).sum()
        };
        let every_way =
            (0..6_usize.pow(5)).map(|way| [0, way % 6, way / 6 % 6, way / 36 % 6, way / 216 % 6, way / 1296]);
        assert_eq!(length(&rank::columns(6, &edges)), every_way.filter_map(|way| length(&way)).min(), "seed {seed}");
    }
}

#[test]
fn ordering_removes_most_of_a_companys_crossings() {
    let edges = edges(company(100, 1));
    let layout = check(&[150; 200], &edges);
    assert_suits_a_window(&layout);

    let part = connected_parts(200, &edges);
    let biggest = part.0.iter().max_by_key(|part| part.nodes.len()).unwrap();
    let local = |edge: Edge| Edge { from: part.1[edge.from], to: part.1[edge.to], ..edge };
    let edges: Vec<Edge> = biggest.edges.iter().map(|&edge| local(edges[edge])).collect();
    let unordered = Grid::new(&rank::columns(biggest.nodes.len(), &edges), &edges);
    let before = crossings(&place::place(&unordered, &vec![150; biggest.nodes.len()]));
    assert!(crossings(&layout) * 3 < before, "{} of {before} are left", crossings(&layout));
}

#[test]
fn a_company_of_two_thousand_roles() {
    check_plain(2000, company(1000, 2));
}

#[test]
fn a_chain_a_thousand_deep_is_one_line() {
    assert_eq!(check_plain(1000, (1..1000).map(|node| (node - 1, node))).height, NODE_HEIGHT);
}

#[test]
fn a_member_of_every_link_in_a_deep_chain_takes_one_lane() {
    let layout = check_plain(1000, (1..1000).flat_map(|node| [(node - 1, node), (0, node)]));
    assert!(layout.height < 4 * NODE_HEIGHT, "{}", layout.height);
    assert!(layout.routes.iter().map(Vec::len).sum::<usize>() < 30_000);
}

#[test]
fn thirty_stacked_diamonds_do_not_cross() {
    let diamond = |top: usize| [(top, top + 1), (top, top + 2), (top + 1, top + 3), (top + 2, top + 3)];
    assert_eq!(crossings(&check_plain(91, (0..30).flat_map(|level| diamond(3 * level)))), 0);
}

#[test]
fn large_fans_wrap() {
    for members in [40, 300, 10_000] {
        assert_suits_a_window(&check_plain(members + 1, (1..=members).map(|member| (member, 0))));
        assert_suits_a_window(&check_plain(members + 1, (1..=members).map(|role| (0, role))));
    }
    assert_eq!(crossings(&check_plain(301, (1..=300).map(|member| (member, 0)))), 0);
}

#[test]
fn loners_and_small_parts_are_packed_tightly() {
    for layout in [check_plain(300, []), check_plain(300, (0..100).map(|pair| (2 * pair, 2 * pair + 1)))] {
        assert_suits_a_window(&layout);
        assert!(layout.width * layout.height < 300 * 150 * NODE_HEIGHT * 4, "{} by {}", layout.width, layout.height);
    }
}
