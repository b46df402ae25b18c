//! Which unknowns a matrix couples.

pub struct Graph {
    /// Where each unknown's neighbours start, and where the last one's end.
    starts: Vec<u32>,
    neighbours: Vec<u32>,
}

impl Graph {
    /// From the rows and columns of one triangle's entries.
    pub fn new(size: usize, entries: &[[u32; 2]]) -> Self {
        let couplings = || entries.iter().filter(|[row, column]| row != column);
        let mut starts = vec![0; size + 1];
        couplings().flatten().for_each(|&unknown| starts[unknown as usize] += 1);
        (0..size).for_each(|unknown| starts[unknown + 1] += starts[unknown]);
        // Each list is filled from its end.
        let mut neighbours = vec![0; starts[size] as usize];
        for &[row, column] in couplings() {
            for (unknown, neighbour) in [(row, column), (column, row)] {
                starts[unknown as usize] -= 1;
                neighbours[starts[unknown as usize] as usize] = neighbour;
            }
        }
        Self { starts, neighbours }
    }

    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn neighbours(&self, unknown: u32) -> &[u32] {
        let unknown = unknown as usize;
        &self.neighbours[self.starts[unknown] as usize..self.starts[unknown + 1] as usize]
    }
}
