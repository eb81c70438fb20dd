//! Instances for proptest and quickcheck. Both draw from the fuzzer's families, and shrink by the
//! same single steps.

use super::shrink::steps;
use crate::generate::{Domain, case};
use crate::instance::Instance;

#[cfg(feature = "proptest")]
pub use self::strategy::instances;

#[cfg(feature = "proptest")]
mod strategy {
    use proptest::arbitrary::{Arbitrary, any};
    use proptest::strategy::{BoxedStrategy, NewTree, Strategy, ValueTree};
    use proptest::test_runner::TestRunner;

    use super::{Domain, Instance, case, steps};

    /// A proptest strategy for the instances of a domain. Shrinking stays inside it.
    /// `any::<Instance>()` is this strategy on the default domain.
    ///
    /// ```
    /// use lapcheck::generate::Domain;
    /// use proptest::prelude::*;
    ///
    /// proptest!(|(instance in lapcheck::fuzz::instances(Domain::default()))| {
    ///     prop_assert_eq!(lapcheck::solve(&instance)?.cost, lapcheck::solve(&instance.transposed())?.cost);
    /// });
    /// ```
    pub fn instances(domain: Domain) -> impl Strategy<Value = Instance> + Clone {
        Instances(domain)
    }

    impl Arbitrary for Instance {
        type Parameters = Domain;
        type Strategy = BoxedStrategy<Self>;

        fn arbitrary_with(domain: Domain) -> Self::Strategy {
            instances(domain).boxed()
        }
    }

    #[derive(Clone, Debug)]
    struct Instances(Domain);

    impl Strategy for Instances {
        type Tree = Tree;
        type Value = Instance;

        fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
            let seed = any::<u64>().new_tree(runner)?.current();
            let failing = case(seed, 0, &self.0).map_err(|error| error.to_string())?.instance;
            Ok(Tree { domain: self.0.clone(), failing, on_trial: None, untried: None })
        }
    }

    struct Tree {
        domain: Domain,
        /// The plainest instance that is known to fail.
        failing: Instance,
        on_trial: Option<Instance>,
        /// The steps from `failing` that are left; `None` until they have been listed.
        untried: Option<Box<dyn Iterator<Item = Instance>>>,
    }

    impl ValueTree for Tree {
        type Value = Instance;

        fn current(&self) -> Instance {
            self.on_trial.as_ref().unwrap_or(&self.failing).clone()
        }

        /// Called when the current instance failed.
        fn simplify(&mut self) -> bool {
            if let Some(failed) = self.on_trial.take() {
                (self.failing, self.untried) = (failed, None);
            }
            self.on_trial = self.untried.get_or_insert_with(|| Box::new(steps(&self.failing, &self.domain))).next();
            self.on_trial.is_some()
        }

        /// Called when it passed.
        fn complicate(&mut self) -> bool {
            let was_on_trial = self.on_trial.is_some();
            self.on_trial = self.untried.as_mut().and_then(Iterator::next);
            was_on_trial
        }
    }
}

/// Instances of the default [`Domain`], with no side longer than the generator's size.
#[cfg(feature = "quickcheck")]
impl quickcheck::Arbitrary for Instance {
    fn arbitrary(generator: &mut quickcheck::Gen) -> Self {
        let usual = Domain::default();
        let domain = Domain { max_size: generator.size().clamp(usual.min_size, usual.max_size), ..usual };
        // quickcheck favours a few special integers, so one alone would repeat its instances.
        let (seed, index) = quickcheck::Arbitrary::arbitrary(generator);
        case(seed, index, &domain).expect("the default domain is valid at any size").instance
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(steps(self, &Domain::default()))
    }
}
