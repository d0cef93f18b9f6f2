//! The choices that led to the states of a layer, as a tree with links to parents.

use crate::Halt;

/// The node of the empty schedule.
pub const ROOT: u32 = 0;
const DEAD: u32 = u32::MAX;

pub struct Trail {
    /// A parent, which comes earlier in the vector, and the task added to it.
    nodes: Vec<(u32, u32)>,
    sweep_at: usize,
}

impl Trail {
    pub fn new(first_sweep: usize) -> Self {
        Self { nodes: vec![(ROOT, 0)], sweep_at: first_sweep }
    }

    /// Fails once the nodes can no longer be numbered, whatever the memory cap.
    pub fn extend(&mut self, parent: u32, task: u32) -> Result<u32, Halt> {
        let node = u32::try_from(self.nodes.len()).ok().filter(|&node| node != DEAD).ok_or(Halt::Memory)?;
        self.nodes.push((parent, task));
        Ok(node)
    }

    /// The tasks from the root to `node`.
    pub fn order(&self, mut node: u32) -> Vec<u32> {
        let mut order = Vec::new();
        while node != ROOT {
            let (parent, task) = self.nodes[node as usize];
            order.push(task);
            node = parent;
        }
        order.reverse();
        order
    }

    pub fn bytes(&self) -> usize {
        self.nodes.capacity() * 12
    }

    /// Once the tree has doubled, drops the branches that lead to neither `live` nor `best`, and renumbers
    /// those.
    pub fn sweep(&mut self, live: &mut [u32], best: &mut u32) {
        if self.nodes.len() < self.sweep_at {
            return;
        }
        let mut renamed = vec![DEAD; self.nodes.len()];
        for &node in live.iter().chain([&*best]) {
            renamed[node as usize] = 0;
        }
        for node in (0..self.nodes.len()).rev() {
            if renamed[node] != DEAD {
                renamed[self.nodes[node].0 as usize] = 0;
            }
        }
        let mut kept = 0;
        for node in 0..self.nodes.len() {
            if renamed[node] != DEAD {
                let (parent, task) = self.nodes[node];
                renamed[node] = kept as u32;
                self.nodes[kept] = (renamed[parent as usize], task);
                kept += 1;
            }
        }
        self.nodes.truncate(kept);
        self.sweep_at = self.sweep_at.max(2 * kept);
        for node in live.iter_mut().chain([best]) {
            *node = renamed[*node as usize];
        }
    }
}
