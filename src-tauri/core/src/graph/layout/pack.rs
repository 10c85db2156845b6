//! Packs the connected parts into a shape that suits a window: the large ones first, the loners last.

use std::cmp::Reverse;

use super::{ASPECT, Layout, NODE_GAP, Point};

const PART_GAP: i32 = 44;
/// How many heights are tried, each a little more than the last.
const TRIES: i32 = 24;

#[derive(Default)]
pub(super) struct Packing {
    pub width: i32,
    pub height: i32,
    pub corners: Vec<Point>,
}

pub(super) fn pack(parts: &[Layout]) -> Packing {
    let mut order: Vec<usize> = (0..parts.len()).collect();
    order.sort_by_key(|&part| (parts[part].routes.is_empty(), Reverse(parts[part].width)));
    let area: f64 = parts.iter().map(|part| f64::from(part.width) * f64::from(part.height)).sum();
    let tallest = parts.iter().map(|part| part.height).max().unwrap_or(0);
    let lowest = (area / ASPECT).sqrt().max(f64::from(tallest));
    let zoomed_out = |packing: &Packing| (f64::from(packing.width) / ASPECT).max(f64::from(packing.height));
    (0..TRIES)
        .map(|step| stack(parts, &order, (lowest * 1.08_f64.powi(step)) as i32))
        .min_by(|a, b| zoomed_out(a).total_cmp(&zoomed_out(b)))
        .unwrap_or_default()
}

/// Fills stacks of shelves, none higher than `limit`. A stack is as wide as the first part in it.
fn stack(parts: &[Layout], order: &[usize], limit: i32) -> Packing {
    let mut packing = Packing { corners: vec![Point::default(); parts.len()], ..Packing::default() };
    let (mut stack_left, mut shelf_bottom) = (0, 0);
    let mut previous: Option<usize> = None;
    for &index in order {
        let part = &parts[index];
        let mut corner = Point::default();
        if let Some(previous) = previous {
            let (last, at) = (&parts[previous], packing.corners[previous]);
            let gap = if last.routes.is_empty() { NODE_GAP } else { PART_GAP };
            let alike = last.routes.is_empty() == part.routes.is_empty();
            corner = Point { x: at.x + last.width + gap, y: at.y };
            if !alike || corner.x + part.width > packing.width {
                corner = Point { x: stack_left, y: shelf_bottom + gap };
            }
            if corner.y + part.height > limit {
                let only_loners = last.routes.is_empty() && packing.width - stack_left == last.width;
                (stack_left, shelf_bottom) = (packing.width + if only_loners { NODE_GAP } else { PART_GAP }, 0);
                corner = Point { x: stack_left, y: 0 };
            }
        }
        packing.corners[index] = corner;
        shelf_bottom = shelf_bottom.max(corner.y + part.height);
        packing.width = packing.width.max(corner.x + part.width);
        packing.height = packing.height.max(shelf_bottom);
        previous = Some(index);
    }
    packing
}
