//! A grid of squares, each with the boxes that reach into it.

use crate::model::magnetic::triangle::Point;

pub struct Squares {
    corner: Point,
    side: f64,
    counts: [usize; 2],
    /// Where each square's boxes start, and where the last one's end.
    starts: Vec<usize>,
    boxes: Vec<usize>,
}

impl Squares {
    /// About as many squares as boxes. Each box is given by its lowest and its highest corner.
    pub fn new(boxes: &[[Point; 2]]) -> Self {
        let corner = [0, 1].map(|k| boxes.iter().map(|it| it[0][k]).fold(f64::INFINITY, f64::min));
        let extent =
            [0, 1].map(|k| boxes.iter().map(|it| it[1][k] - corner[k]).fold(0.0, f64::max));
        let side = extent[0].max(extent[1]) / (boxes.len() as f64).sqrt();
        let counts = extent.map(|extent| (extent / side) as usize + 1);
        let reached = |ends: &[Point; 2]| {
            let [low, high] =
                ends.map(|end| [0, 1].map(|k| ((end[k] - corner[k]) / side) as usize));
            (low[0]..=high[0]).flat_map(move |x| (low[1]..=high[1]).map(move |y| x * counts[1] + y))
        };
        let mut starts = vec![0; counts[0] * counts[1] + 1];
        boxes.iter().flat_map(reached).for_each(|square| starts[square] += 1);
        (1..starts.len()).for_each(|square| starts[square] += starts[square - 1]);
        // Each list is filled from its end.
        let mut listed = vec![0; starts[starts.len() - 1]];
        for (index, ends) in boxes.iter().enumerate().rev() {
            for square in reached(ends) {
                starts[square] -= 1;
                listed[starts[square]] = index;
            }
        }
        Self { corner, side, counts, starts, boxes: listed }
    }

    /// The boxes that may hold a point, in their order.
    pub fn near(&self, point: Point) -> &[usize] {
        let [x, y] = [0, 1].map(|k| (point[k] - self.corner[k]) / self.side);
        let is_within = |place: f64, k: usize| (0.0..self.counts[k] as f64).contains(&place);
        if !(is_within(x, 0) && is_within(y, 1)) {
            return &[];
        }
        let square = x as usize * self.counts[1] + y as usize;
        &self.boxes[self.starts[square]..self.starts[square + 1]]
    }
}
