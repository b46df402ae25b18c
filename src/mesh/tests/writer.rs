//! Writes meshes in each format, apart from the code that reads them.

/// A mesh as a file lists it.
#[derive(Clone, Debug)]
pub struct Sketch {
    /// Tags and positions.
    pub nodes: Vec<(u64, [f64; 3])>,
    pub blocks: Vec<Block>,
    /// Dimension, number and name.
    pub names: Vec<(u8, u64, String)>,
}

/// The elements of one entity.
#[derive(Clone, Debug)]
pub struct Block {
    /// Gmsh's element type.
    pub kind: i32,
    pub groups: Vec<i32>,
    /// Indices into the sketch's nodes.
    pub elements: Vec<Vec<usize>>,
}

impl Block {
    pub fn new(kind: i32, groups: &[i32], elements: Vec<Vec<usize>>) -> Block {
        let groups = groups.to_vec();
        Block { kind, groups, elements }
    }

    fn dimension(&self) -> i32 {
        match self.kind {
            15 => 0,
            1 => 1,
            _ => 2,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Storage {
    Text,
    Little,
    Big,
}

#[derive(Clone, Copy, Debug)]
pub struct Format {
    pub version: &'static str,
    pub storage: Storage,
    /// The bytes of a binary count or tag.
    pub size: usize,
    pub parametric: bool,
}

impl Format {
    pub const TEXT_2: Format = Format::new("2.2", Storage::Text, 4);

    pub const fn new(version: &'static str, storage: Storage, size: usize) -> Format {
        Format { version, storage, size, parametric: false }
    }

    /// Every format that is read.
    pub fn all() -> Vec<Format> {
        let mut all = vec![Format::new("4", Storage::Text, 8)];
        for storage in [Storage::Text, Storage::Little, Storage::Big] {
            let versions = [("2.2", 4), ("4.1", 8), ("4.1", 4)];
            all.extend(versions.map(|(version, size)| Format::new(version, storage, size)));
        }
        let both = |format| [false, true].map(|parametric| Format { parametric, ..format });
        all.into_iter().flat_map(both).collect()
    }
}

struct Writer {
    bytes: Vec<u8>,
    format: Format,
}

impl Writer {
    fn line(&mut self, line: &str) {
        self.bytes.extend(line.bytes().chain(*b"\n"));
    }

    fn number(&mut self, text: String, little_endian: &[u8]) -> &mut Self {
        match self.format.storage {
            Storage::Text => self.bytes.extend(text.bytes().chain(*b" ")),
            Storage::Little => self.bytes.extend(little_endian),
            Storage::Big => self.bytes.extend(little_endian.iter().rev()),
        }
        self
    }

    fn ints(&mut self, values: &[i32]) -> &mut Self {
        values.iter().fold(self, |w, v| w.number(v.to_string(), &v.to_le_bytes()))
    }

    fn sizes(&mut self, values: &[u64]) -> &mut Self {
        let size = self.format.size;
        values.iter().fold(self, |w, v| w.number(v.to_string(), &v.to_le_bytes()[..size]))
    }

    fn reals(&mut self, values: &[f64]) -> &mut Self {
        values.iter().fold(self, |w, v| w.number(v.to_string(), &v.to_le_bytes()))
    }

    fn end_record(&mut self) {
        if self.format.storage == Storage::Text {
            self.line("");
        }
    }

    fn section(&mut self, name: &str, body: impl FnOnce(&mut Self)) {
        self.line(&format!("${name}"));
        body(self);
        if self.format.storage != Storage::Text {
            self.line("");
        }
        self.line(&format!("$End{name}"));
    }

    /// The counts that open the nodes or the elements in format 4.
    fn totals(&mut self, blocks: usize, items: usize) {
        let totals = [blocks as u64, items as u64, 1, 1 << 30];
        let length = if self.format.version == "4" { 2 } else { 4 };
        self.sizes(&totals[..length]).end_record();
    }

    fn entity(&mut self, dimension: i32, tag: i32) -> &mut Self {
        match self.format.version {
            "4" => self.ints(&[tag, dimension]),
            _ => self.ints(&[dimension, tag]),
        }
    }
}

impl Sketch {
    pub fn write(&self, format: Format) -> Vec<u8> {
        let mut writer = Writer { bytes: Vec::new(), format };
        let is_binary = format.storage != Storage::Text;
        let data_size = if format.version == "2.2" { 8 } else { format.size };
        writer.section("MeshFormat", |w| {
            w.line(&format!("{} {} {data_size}", format.version, u8::from(is_binary)));
            if is_binary {
                w.ints(&[1]);
            }
        });
        writer.section("PhysicalNames", |w| {
            w.line(&self.names.len().to_string());
            for (dimension, number, name) in &self.names {
                w.line(&format!("{dimension} {number} \"{name}\""));
            }
        });
        if format.version == "2.2" {
            let nodes = if format.parametric { "ParametricNodes" } else { "Nodes" };
            writer.section(nodes, |w| self.nodes_2(w));
            writer.section("Elements", |w| self.elements_2(w));
        } else {
            writer.section("Entities", |w| self.entities(w));
            writer.section("Nodes", |w| self.nodes_4(w));
            writer.section("Elements", |w| self.elements_4(w));
        }
        writer.bytes
    }

    fn tags(&self, element: &[usize]) -> Vec<u64> {
        element.iter().map(|&node| self.nodes[node].0).collect()
    }

    fn nodes_2(&self, w: &mut Writer) {
        w.line(&self.nodes.len().to_string());
        for (tag, position) in &self.nodes {
            w.sizes(&[*tag]).reals(position);
            if w.format.parametric {
                w.ints(&[2, 1]).reals(&[0.25, 0.75]);
            }
            w.end_record();
        }
    }

    fn elements_2(&self, w: &mut Writer) {
        let copies = |block: &Block| block.groups.len().max(1);
        let total: usize = self.blocks.iter().map(|b| copies(b) * b.elements.len()).sum();
        w.line(&total.to_string());
        for block in &self.blocks {
            for copy in 0..copies(block) {
                let group = block.groups.get(copy).copied().unwrap_or(0);
                let mut head = vec![1, block.kind, 2];
                if w.format.storage != Storage::Text {
                    w.ints(&[block.kind, block.elements.len() as i32, 2]);
                    head.truncate(1);
                }
                for element in &block.elements {
                    w.ints(&head).ints(&[group, 99]).sizes(&self.tags(element)).end_record();
                }
            }
        }
    }

    fn entities(&self, w: &mut Writer) {
        let of = |d| (1..).zip(&self.blocks).filter(move |(_, b)| b.dimension() == d);
        w.sizes(&[0, 1, 2, 3].map(|d| of(d).count() as u64)).end_record();
        for (tag, block) in (0..3).flat_map(of) {
            let is_point = block.dimension() == 0;
            let reals = if is_point && w.format.version == "4.1" { 3 } else { 6 };
            w.ints(&[tag]).reals(&[0.5; 6][..reals]);
            w.sizes(&[block.groups.len() as u64]).ints(&block.groups);
            if !is_point {
                w.sizes(&[2]).ints(&[1, -2]);
            }
            w.end_record();
        }
    }

    fn nodes_4(&self, w: &mut Writer) {
        let blocks = self.nodes.chunks(5);
        w.totals(blocks.len(), self.nodes.len());
        let (parametric, tags_first) = (w.format.parametric, w.format.version == "4.1");
        for (dimension, nodes) in (0..3).cycle().zip(blocks) {
            w.entity(dimension, 1).ints(&[parametric.into()]);
            w.sizes(&[nodes.len() as u64]).end_record();
            for (tag, _) in nodes.iter().filter(|_| tags_first) {
                w.sizes(&[*tag]).end_record();
            }
            for (tag, position) in nodes {
                if !tags_first {
                    w.sizes(&[*tag]);
                }
                let parameters = if parametric { dimension as usize } else { 0 };
                w.reals(position).reals(&[0.25; 2][..parameters]).end_record();
            }
        }
    }

    fn elements_4(&self, w: &mut Writer) {
        let total = self.blocks.iter().map(|block| block.elements.len()).sum();
        w.totals(self.blocks.len(), total);
        for (tag, block) in (1..).zip(&self.blocks) {
            w.entity(block.dimension(), tag).ints(&[block.kind]);
            w.sizes(&[block.elements.len() as u64]).end_record();
            for element in &block.elements {
                w.sizes(&[1]).sizes(&self.tags(element)).end_record();
            }
        }
    }
}
