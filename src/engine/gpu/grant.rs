//! The cards that a Slurm job was given. Vulkan does not read the variables that say so, and where the cluster does not hide
//! the other cards, every task would take the first.

/// In the first three, Slurm numbers the cards that the job can see; in the others, all of the node's.
const VARIABLES: [&str; 5] =
    ["CUDA_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES", "ZE_AFFINITY_MASK", "SLURM_STEP_GPUS", "SLURM_JOB_GPUS"];

#[derive(Debug, PartialEq)]
pub enum Grant {
    /// This is no Slurm job.
    Any,
    Nothing,
    /// Their numbers, in the order of the bus.
    Cards(Vec<usize>),
}

impl Grant {
    pub fn of_this_process() -> Self {
        Self::from(|name| std::env::var(name).ok())
    }

    fn from(variable: impl Fn(&str) -> Option<String>) -> Self {
        if variable("SLURM_JOB_ID").is_none() {
            return Self::Any;
        }
        let numbers = |name: &&str| variable(name)?.split(',').map(|number| number.trim().parse().ok()).collect();
        VARIABLES.iter().find_map(numbers).map_or(Self::Nothing, Self::Cards)
    }

    /// Whether the job may use a card of those that it sees. If it sees no more than it was given, the cluster has hidden the rest.
    pub fn includes(&self, card: usize, visible: usize) -> bool {
        match self {
            Self::Cards(given) if given.len() < visible => given.contains(&card),
            _ => true,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grant(variables: &str) -> Grant {
        let pairs = || variables.split(' ').filter_map(|pair| pair.split_once('='));
        Grant::from(|name| pairs().find(|pair| pair.0 == name).map(|pair| pair.1.into()))
    }

    fn used(variables: &str, visible: usize) -> Vec<usize> {
        (0..visible).filter(|&card| grant(variables).includes(card, visible)).collect()
    }

    #[test]
    fn a_task_uses_the_cards_that_it_was_given_and_all_of_them() {
        assert_eq!(used("SLURM_JOB_ID=7 CUDA_VISIBLE_DEVICES=1,3 SLURM_JOB_GPUS=1,3", 4), [1, 3]);
        assert_eq!(used("SLURM_JOB_ID=7 ROCR_VISIBLE_DEVICES=2", 4), [2]);
        assert_eq!(used("SLURM_JOB_ID=7 CUDA_VISIBLE_DEVICES=GPU-8a1f SLURM_JOB_GPUS=3", 4), [3]);
        // The cluster hides the others, and the node's numbers no longer fit.
        assert_eq!(used("SLURM_JOB_ID=7 SLURM_JOB_GPUS=2,3", 2), [0, 1]);
        assert_eq!(used("CUDA_VISIBLE_DEVICES=1", 2), [0, 1]);
        assert_eq!(grant("SLURM_JOB_ID=7 CUDA_VISIBLE_DEVICES=NoDevFiles"), Grant::Nothing);
        assert_eq!(grant("SLURM_JOB_ID=7 CUDA_VISIBLE_DEVICES="), Grant::Nothing);
    }
}
