//! Strongly connected components, without recursion.

use std::convert::Infallible;

/// For each of `count` nodes, the number of its component. A component's number is higher than
/// that of every other component it reaches.
pub fn components<I: Iterator<Item = u32>>(
    count: usize,
    successors: impl Fn(u32) -> I,
) -> Vec<u32> {
    let (mut component, mut closed) = (vec![0; count], 0);
    let Ok(()) = for_each_component(count, 0..count as u32, successors, |members| {
        members.iter().for_each(|&member| component[member as usize] = closed);
        closed += 1;
        Ok::<_, Infallible>(())
    });
    component
}

/// Visits each component that `starts` lead to, after all others that it reaches.
///
/// This is Gabow's path-based method. `open` holds the nodes of the unfinished components, in the
/// order found, and `roots` where each of those components begins. An edge back into `open` closes
/// a cycle, which merges every component from its target on.
pub fn for_each_component<I: Iterator<Item = u32>, E>(
    count: usize,
    starts: impl Iterator<Item = u32>,
    successors: impl Fn(u32) -> I,
    mut visit: impl FnMut(&[u32]) -> Result<(), E>,
) -> Result<(), E> {
    const UNSEEN: u32 = u32::MAX;
    const CLOSED: u32 = u32::MAX - 1;
    let mut position = vec![UNSEEN; count];
    let (mut open, mut roots, mut path) = (Vec::new(), Vec::<u32>::new(), Vec::new());
    for start in starts {
        let mut entering = (position[start as usize] == UNSEEN).then_some(start);
        loop {
            if let Some(node) = entering.take() {
                position[node as usize] = open.len() as u32;
                roots.push(open.len() as u32);
                open.push(node);
                path.push((node, successors(node)));
            }
            let Some((node, rest)) = path.last_mut() else { break };
            match rest.next().map(|next| (next, position[next as usize])) {
                Some((next, UNSEEN)) => entering = Some(next),
                Some((_, CLOSED)) => {}
                Some((_, back)) => while roots.pop_if(|root| *root > back).is_some() {},
                None => {
                    if let Some(root) = roots.pop_if(|root| *root == position[*node as usize]) {
                        visit(&open[root as usize..])?;
                        open.drain(root as usize..)
                            .for_each(|member| position[member as usize] = CLOSED);
                    }
                    path.pop();
                }
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn nodes_share_a_component_exactly_when_each_reaches_the_other() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let count = random.usize(1..9);
            let edges: Vec<Vec<u32>> = (0..count)
                .map(|_| (0..random.usize(..3)).map(|_| random.u32(..count as u32)).collect())
                .collect();
            let mut reaches: Vec<u32> = (0..count).map(|node| 1 << node).collect();
            for node in (0..count).cycle().take(count * count) {
                reaches[node] = edges[node]
                    .iter()
                    .fold(reaches[node], |all, &next| all | reaches[next as usize]);
            }
            let found = super::components(count, |node| edges[node as usize].iter().copied());
            for (a, b) in (0..count).flat_map(|a| (0..count).map(move |b| (a, b))) {
                let (there, back) = (reaches[a] >> b & 1 == 1, reaches[b] >> a & 1 == 1);
                assert_eq!(found[a] == found[b], there && back, "{edges:?}");
                assert!(!there || found[a] >= found[b], "{edges:?}");
            }
        }
    }
}
