//! What the program that started this process says of it, in environment variables.

/// The variables in which MPI launchers give the number of ranks: Open MPI's `mpirun`, and those
/// that use PMI, such as MPICH's and `srun --mpi=pmi2`.
const MPI_SIZES: [&str; 2] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"];
/// `srun --mpi=pmix` gives MPI a rank and no size.
const PMIX_RANK: &str = "PMIX_RANK";
/// The tasks that `srun` started. `SLURM_NTASKS` would not do, since a batch script has it too.
const SLURM_SIZE: &str = "SLURM_STEP_NUM_TASKS";

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Launch {
    /// The number of processes that were started together.
    pub(crate) size: Option<u64>,
    /// Whether MPI can connect them. Under `srun --mpi=none` each would think itself alone.
    pub(crate) speaks_mpi: bool,
}

impl Launch {
    pub(crate) fn detect(variable: impl Fn(&str) -> Option<String>) -> Self {
        let number = |name| variable(name)?.parse().ok();
        // An `mpirun` within a Slurm job knows best, since Slurm counts only its daemons.
        let mpi_size = MPI_SIZES.into_iter().find_map(number);
        Self {
            size: mpi_size.or_else(|| number(SLURM_SIZE)),
            speaks_mpi: mpi_size.is_some() || variable(PMIX_RANK).is_some(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Launch;

    #[test]
    fn each_launcher_is_recognised() {
        let launches = [
            ("SLURM_NTASKS=8", None, false),
            ("SLURM_STEP_NUM_TASKS=8", Some(8), false),
            ("SLURM_STEP_NUM_TASKS=8 PMIX_RANK=3", Some(8), true),
            ("SLURM_STEP_NUM_TASKS=8 PMI_SIZE=8", Some(8), true),
            (
                "SLURM_STEP_NUM_TASKS=2 OMPI_COMM_WORLD_SIZE=64",
                Some(64),
                true,
            ),
        ];
        for (variables, size, speaks_mpi) in launches {
            let variable = |name: &str| {
                let mut pairs = variables.split(' ');
                pairs.find_map(|pair| Some(pair.strip_prefix(name)?.strip_prefix('=')?.to_owned()))
            };
            assert_eq!(Launch::detect(variable), Launch { size, speaks_mpi });
        }
    }
}
