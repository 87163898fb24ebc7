//! A linear arrangement of a hypergraph: its vertices in a row, and its edges, here called links,
//! each as short as can be.
//!
//! The cost of a row is its span, the sum over all links of `last place - first place`. A decision
//! diagram must remember something about each link that crosses a level, so a small span keeps it
//! narrow. The least span is NP-hard to find. Several rows are grown greedily, each is improved by
//! sifting, and the best is kept.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How many rows are grown, each from another vertex.
const STARTS: usize = 8;
/// How far sifting tries a vertex in each direction.
const REACH: usize = 12;
/// Sifting one row may look at this many links, so that a huge model is only grown.
const SIFTING_EFFORT: usize = 1 << 19;
/// A hub has at least this many links, and over twice as many as its neighbours have on average.
const HUB_LINKS: usize = 4;
/// Or it has those links, and holds this many bits more than its neighbours do on average.
const HUB_BITS: usize = 2;

struct Graph {
    /// Distinct, each sorted and with two vertices or more.
    links: Vec<Vec<usize>>,
    /// The links of each vertex.
    incident: Vec<Vec<usize>>,
}

/// The place of each vertex, with those of `toward_end` mostly in the second half. `bits` is how much
/// each vertex holds; one with none stays where its links are shortest. The order of the links makes no difference.
pub fn places(bits: &[usize], links: Vec<Vec<usize>>, toward_end: &[usize]) -> Vec<usize> {
    let vertices = bits.len();
    let graph = Graph::new(vertices, links);
    let mut seeds: Vec<_> = (0..vertices).collect();
    seeds.sort_by_key(|&vertex| graph.incident[vertex].len());
    let mut best: Option<Row> = None;
    for start in 0..STARTS.min(vertices) {
        let grown = graph.grow(&seeds);
        // A row ends at the rim of the graph, which is a good place to begin. So may others be.
        seeds = grown.iter().rev().copied().collect();
        if start >= 2 {
            seeds.rotate_left(start * vertices / STARTS);
        }
        let mut row = Row::new(&graph, grown);
        row.sift();
        if best.as_ref().is_none_or(|best| row.span < best.span) {
            best = Some(row);
        }
    }
    let Some(mut row) = best else { return Vec::new() };
    let twice_places: usize = toward_end.iter().map(|&vertex| 2 * row.places[vertex]).sum();
    if twice_places < toward_end.len() * (vertices - 1) {
        row.vertices.reverse();
        row = Row::new(&graph, row.vertices);
    }
    graph.with_satellites_behind(row.with_hubs_first(bits), bits)
}

fn inverse(permutation: &[usize]) -> Vec<usize> {
    let mut inverse = vec![0; permutation.len()];
    permutation.iter().enumerate().for_each(|(index, &value)| inverse[value] = index);
    inverse
}

impl Graph {
    fn new(vertices: usize, mut links: Vec<Vec<usize>>) -> Self {
        for link in &mut links {
            link.sort_unstable();
            link.dedup();
        }
        links.retain(|link| link.len() > 1);
        links.sort_unstable();
        links.dedup();
        let mut incident = vec![Vec::new(); vertices];
        for (index, link) in links.iter().enumerate() {
            link.iter().for_each(|&vertex| incident[vertex].push(index));
        }
        Self { links, incident }
    }

    /// A satellite is on no link without its host, as an observer of one machine is. It then repeats
    /// what the host holds, and a diagram must remember that all the way between them. The span does
    /// not show this cost, since their links may be long anyway.
    fn with_satellites_behind(&self, places: Vec<usize>, bits: &[usize]) -> Vec<usize> {
        let Self { links, incident } = self;
        let host = |vertex: usize| {
            let own = Some(&incident[vertex]).filter(|_| bits[vertex] > 0)?;
            let shortest = own.iter().map(|&link| &links[link]).min_by_key(|link| link.len())?;
            let hosts = shortest.iter().copied().filter(|&other| {
                bits[other] > bits[vertex]
                    && incident[other].len() > own.len()
                    && own.iter().all(|&link| links[link].binary_search(&other).is_ok())
            });
            hosts.min_by_key(|&other| (incident[other].len(), places[other]))
        };
        let hosts: Vec<_> = (0..places.len()).map(host).collect();
        let mut row: Vec<_> = (0..places.len()).collect();
        row.sort_by_cached_key(|&vertex| {
            let chain = std::iter::successors(Some(vertex), |&vertex| hosts[vertex]);
            let mut key: Vec<_> = chain.map(|vertex| places[vertex]).collect();
            key.reverse();
            key
        });
        inverse(&row)
    }

    /// Always adds the neighbour that leaves the fewest links open, the latest met among equals.
    /// With no neighbour left, it adds the next seed.
    fn grow(&self, seeds: &[usize]) -> Vec<usize> {
        let mut gains: Vec<_> = self.incident.iter().map(|links| -(links.len() as i64)).collect();
        let mut missing: Vec<_> = self.links.iter().map(Vec::len).collect();
        let mut placed = vec![false; seeds.len()];
        let mut neighbours = BinaryHeap::new();
        let mut seeds = seeds.iter().copied();
        let mut row = Vec::new();
        // Gains only rise, so a vertex's newest entry in the heap comes out first.
        while let Some(vertex) =
            neighbours.pop().map(|(_, _, Reverse(v))| v).or_else(|| seeds.next())
        {
            if std::mem::replace(&mut placed[vertex], true) {
                continue;
            }
            row.push(vertex);
            for &link in &self.incident[vertex] {
                let opened = missing[link] == self.links[link].len();
                missing[link] -= 1;
                let gain = i64::from(opened) + i64::from(missing[link] == 1);
                if gain > 0 {
                    for &other in self.links[link].iter().filter(|&&other| !placed[other]) {
                        gains[other] += gain;
                        neighbours.push((gains[other], row.len(), Reverse(other)));
                    }
                }
            }
        }
        row
    }
}

struct Row<'a> {
    graph: &'a Graph,
    vertices: Vec<usize>,
    places: Vec<usize>,
    /// The first and the last place of each link.
    ends: Vec<[usize; 2]>,
    /// The sum of the distances between those.
    span: usize,
    /// The links looked at so far.
    effort: usize,
}

impl<'a> Row<'a> {
    fn new(graph: &'a Graph, vertices: Vec<usize>) -> Self {
        let places = inverse(&vertices);
        let ends = |link: &Vec<usize>| {
            let places = link.iter().map(|&vertex| places[vertex]);
            places.fold([usize::MAX, 0], |[first, last], place| [first.min(place), last.max(place)])
        };
        let ends: Vec<_> = graph.links.iter().map(ends).collect();
        let span = ends.iter().map(|[first, last]| last - first).sum();
        Self { graph, vertices, places, ends, span, effort: 0 }
    }

    /// Exchanges the vertices at two neighbouring places.
    fn swap(&mut self, a: usize, b: usize) {
        for (from, to) in [(a, b), (b, a)] {
            let (vertex, other) = (self.vertices[from], self.vertices[to]);
            self.effort += 1 + self.graph.incident[vertex].len();
            for &link in &self.graph.incident[vertex] {
                let [first, last] = self.ends[link];
                if (first == from || last == from)
                    && self.graph.links[link].binary_search(&other).is_err()
                {
                    let [new_first, new_last] =
                        if first == from { [to, last] } else { [first, to] };
                    self.ends[link] = [new_first, new_last];
                    self.span = self.span + (new_last - new_first) - (last - first);
                }
            }
            self.places[vertex] = to;
        }
        self.vertices.swap(a, b);
    }

    /// Moves the vertex to a place, and returns the least span on the way, with its place.
    fn slide(&mut self, vertex: usize, to: usize) -> (usize, usize) {
        let mut best = (self.span, self.places[vertex]);
        while self.places[vertex] != to {
            let place = self.places[vertex];
            self.swap(place, if place < to { place + 1 } else { place - 1 });
            if self.span < best.0 {
                best = (self.span, self.places[vertex]);
            }
        }
        best
    }

    /// Moves each vertex to the best place nearby, for as long as that helps.
    fn sift(&mut self) {
        let mut before = usize::MAX;
        while self.span < before {
            before = self.span;
            for vertex in self.vertices.clone() {
                if self.effort >= SIFTING_EFFORT {
                    return;
                }
                let place = self.places[vertex];
                let up = self.slide(vertex, place.saturating_sub(REACH));
                let down = self.slide(vertex, (place + REACH).min(self.vertices.len() - 1));
                self.slide(vertex, if down.0 < up.0 { down.1 } else { up.1 });
            }
        }
    }

    /// The least span has a shared resource amid its users. A diagram is smaller with it before
    /// them all, or it must remember what each earlier user expects of it.
    fn with_hubs_first(self, bits: &[usize]) -> Vec<usize> {
        let Graph { links, incident } = self.graph;
        let degrees: Vec<usize> = incident.iter().map(Vec::len).collect();
        let totals = |of: &[usize]| -> Vec<usize> {
            links.iter().map(|link| link.iter().map(|&vertex| of[vertex]).sum()).collect()
        };
        let (all_degrees, all_bits) = (totals(&degrees), totals(bits));
        let mut row = self.vertices;
        row.sort_by_cached_key(|&vertex| {
            let own = &incident[vertex];
            // The mean over the others on a link, summed over its links.
            let around = |totals: &[usize], of: &[usize]| -> usize {
                own.iter().map(|&link| (totals[link] - of[vertex]) / (links[link].len() - 1)).sum()
            };
            let is_busy = own.len().pow(2) > 2 * around(&all_degrees, &degrees);
            let is_large =
                own.len() * bits[vertex] > around(&all_bits, bits) + own.len() * HUB_BITS;
            let is_hub = bits[vertex] > 0 && own.len() >= HUB_LINKS && (is_busy || is_large);
            let first_user = own.iter().map(|&link| self.ends[link][0]).min().filter(|_| is_hub);
            (first_user.unwrap_or(self.places[vertex]), !is_hub)
        });
        inverse(&row)
    }
}
