//! A factor as bytes, with all that another rank needs to solve with it.

use super::factor::Factor;
use super::plan::Shape;
use bytemuck::{Pod, cast_slice, pod_collect_to_vec};
use std::sync::Arc;

impl Factor {
    pub fn to_bytes(&self) -> Vec<u8> {
        let Shape { panels, row_slots, places, slots } = &*self.shape;
        let counts = [panels.len(), row_slots.len(), places.len(), *slots].map(|it| it as u64);
        let parts: [&[u8]; 6] = [
            cast_slice(&counts),
            cast_slice(panels),
            cast_slice(row_slots),
            cast_slice(places),
            cast_slice(&self.rows),
            cast_slice(&self.inverses),
        ];
        parts.concat()
    }

    pub fn from_bytes(mut bytes: &[u8]) -> Option<Self> {
        let bytes = &mut bytes;
        let counts = take::<[u64; 4]>(bytes, 1)?[0];
        let [panels, rows, unknowns, slots] = counts.map(|count| count as usize);
        let shape = Shape {
            panels: take(bytes, panels)?,
            row_slots: take(bytes, rows)?,
            places: take(bytes, unknowns)?,
            slots,
        };
        let used = shape.panels.iter().flat_map(|panel| &panel.slots).chain(&shape.row_slots);
        let highest = used.copied().fold(0, u32::max);
        let (rows, inverses) = (take(bytes, rows)?, take(bytes, panels)?);
        (bytes.is_empty() && (highest as usize) < slots)
            .then(|| Self::of_parts(Arc::new(shape), rows, inverses, Default::default()))
    }
}

fn take<T: Pod>(bytes: &mut &[u8], count: usize) -> Option<Vec<T>> {
    bytes.split_off(..count.checked_mul(size_of::<T>())?).map(pod_collect_to_vec)
}
