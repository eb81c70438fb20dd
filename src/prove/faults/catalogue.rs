//! The planted faults, and the lockstep check that must be the first to fire on each.

use crate::trace::Rule;

/// Which algorithm has the fault. Comparing the two cannot show one that both have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Host {
    Auction,
    Flow,
    Both,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Planted {
    pub(super) fault: Fault,
    pub(super) host: Host,
    pub(super) name: &'static str,
    /// The rule and some words of its message; `None` where lockstep passes every small instance.
    pub(super) lockstep: Option<(Rule, &'static str)>,
}

macro_rules! faults {
    (@first) => { None };
    (@first $rule:ident $words:literal) => { Some((Rule::$rule, $words)) };
    ($($fault:ident $name:literal: $($host:ident $(=> $rule:ident $words:literal)?),+;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Fault { $($fault),+ }

        pub(super) const PLANTED: &[Planted] = &[$($(Planted {
            fault: Fault::$fault,
            host: Host::$host,
            name: $name,
            lockstep: faults!(@first $($rule $words)?),
        }),+),+];
    };
}

faults! {
    DropsEpsilon "Epsilon dropped from the price":
        Auction => Equivalence "gets the price",
        Both => PriceUpdate "must fall";
    DoublesEpsilon "Epsilon subtracted twice": Both => EpsilonOptimality "the reversed arc";
    GammaSign "Gamma with the wrong sign": Auction => Equivalence "gets the price", Both => PriceUpdate "must fall";
    BestForSecond "The best used for the second best":
        Auction => Equivalence "gets the price",
        Both => PriceUpdate "gamma plus epsilon is";
    ThirdForSecond "The third best used for the second": Both => EpsilonCs "from their best edge";
    CapsGamma "Gamma capped at epsilon": Both => PriceUpdate "gamma plus epsilon is";
    LoneEdgeJumps "Gamma = W on a lone edge":
        Auction => Equivalence "gets the price",
        Both => PriceUpdate "gamma plus epsilon is";
    PriceNotStored "New price reported, not stored":
        Auction => PriceUpdate "the auction holds the price",
        Flow => PriceUpdate "Kennedy holds the price";
    LowersRunnerUpAtEnd "Last step also lowers the runner-up": Both => PriceUpdate "holds the price";
    WearsOut "Epsilon dropped after 1,000 evictions": Auction;
    RanksByWeight "Edges ranked by weight, not reduced cost": Both => EpsilonOptimality "a forward arc";
    NearTies "Costs within epsilon count as tied": Both => BestObject "another is cheaper";
    TieToHighest "Ties go to the highest index": Auction => Equivalence "takes object", Both;
    RunnerUpTie "Another tie-break for the runner-up": Flow => Equivalence "different runners-up";
    ScansThreeEdges "Only three edges scanned": Auction;
    ScansSixEdges "Only six edges scanned": Auction, Both;
    EvictsFourEdges "Epsilon twice if the evicted person has four edges": Auction, Both;
    LargeIndex "Epsilon twice from object 256 on": Auction;
    CompleteGraph "Epsilon twice on a complete graph past 3x3": Flow;
    WideNumbers "Epsilon twice in 128-bit integers": Auction;
    PositionForObject "Position in the row used as the object": Both => BestObject "has no edge to it";
    IgnoresTurn "The last waiting person always bids":
        Auction => Equivalence "the bidder is",
        Both => FreeBidder "the turn of";
    ForgetsEviction "Eviction forgotten": Auction => Equivalence "evicts", Both => Eviction "is not who is evicted";
    SilentEviction "Eviction not reported": Both => Eviction "is not who is evicted";
    LoserNotQueued "Evicted person not queued":
        Auction => Eviction "is not who is evicted",
        Flow => Eviction "is not who is evicted";
    LoserStaysAssigned "Evicted person stays assigned":
        Auction => FlowMatching "has no object",
        Flow => FlowMatching "has no object";
    BidderStillWaits "Bidder stays unassigned":
        Auction => FlowMatching "still waits",
        Flow => FlowMatching "still waits";
    MarksNextPerson "Next person marked assigned too": Auction => FlowMatching "has no object";
    KeepsOldHolder "M(v) keeps the evicted person": Flow => FlowMatching "matching of Goldberg-Kennedy";
    FreesRunnerUp "Runner-up loses its holder": Auction => FlowMatching "matching of the auction";
    FlowNotRecorded "Push leaves no flow": Flow => FlowMatching "no unit of flow";
    FlowToRunnerUp "Flow sent to the runner-up too": Flow => FlowMatching "units of flow for 2 pairs";
    KeepsLosersFlow "Push back leaves the flow": Flow => FlowMatching "still carries flow";
    BidderKeepsExcess "Bidder keeps their excess": Flow => FlowMatching "still waits";
    LoserGetsNoExcess "Evicted person gets no excess": Flow => FlowMatching "has no object";
    ObjectKeepsExcess "Object keeps its excess": Flow => FlowMatching "the excess 1, not 0";
    StalePersonPrice "Stale person price in the push": Flow => Equivalence "gets the price";
    PersonPriceNotStored "Person price reported, not stored": Flow => PersonPrice "does not report";
    PersonPriceFromBest "Person price from the best arc": Flow => EpsilonOptimality "the reversed arc";
    PersonPriceTakesEpsilon "Person price takes the epsilon": Flow => EpsilonOptimality "a forward arc";
    RelabelsLoser "Evicted person relabelled": Flow => EpsilonOptimality "a forward arc";
    ClearsPreviousPersonPrice "Previous person's price zeroed": Flow => EpsilonOptimality "the reversed arc";
    OpensFromWorst "Opening price from the worst arc": Flow => EpsilonOptimality "a forward arc";
    StaleOpeningPrices "Opening prices left stale": Flow => PersonPrice "does not open at";
    ResetsPrices "Prices reset between phases":
        Auction => PriceUpdate "the auction holds the price",
        Both => PriceUpdate "holds the price";
    KeepsMatching "Matching kept between phases": Auction => FlowMatching "matching of the auction";
    KeepsAssigned "Persons stay assigned between phases": Auction => FlowMatching "has no object";
    KeepsFlow "Flow kept between phases": Flow => FlowMatching "for 0 pairs";
    EndsPhaseEarly "Phase ends one person early":
        Auction => Equivalence "over in the auction alone",
        Flow => Equivalence "over in Goldberg-Kennedy alone",
        Both => PerfectPhase "is free";
    NeverEndsPhase "Phase never ends": Both => PerfectPhase "goes on although";
    AssumesIndexOrder "First bids assumed to come by index": Both;
    RestartsOnConflict "Phase restarts instead of evicting": Both => EventOrder "a step began a phase";
    DividesTwice "Epsilon divided twice": Auction => Equivalence "epsilon is", Both => Schedule "no division by alpha";
    StopsAtOneOverN "Run stops at epsilon = 1/n":
        Auction => Equivalence "the auction stops",
        Flow => Equivalence "Kennedy stops",
        Both => FinalEpsilon "too large";
    StopsAfterOnePhase "Run stops after one phase": Both => FinalEpsilon "too large";
    ExtraPhase "One phase too many": Both => Schedule "another phase follows";
    LooksBack "One more phase if the epsilon before was 1/n":
        Auction => Equivalence "Kennedy stops",
        Both => Schedule "another phase follows";
    EpsilonNotStored "New epsilon reported, not stored":
        Auction => Schedule "another epsilon",
        Flow => Schedule "another epsilon";
    OpensWithABid "Later phases open unannounced, with a bid": Both => EventOrder "without a `phase` event";
    LoserBidsAtOnce "Evicted person bids within the step": Auction => EventOrder "two steps";
    MatchesFirst "Match reported before the eviction": Auction => EventOrder "this `unmatch` stands where";
    SilentPrice "New price not reported": Auction => EventOrder "left unfinished";
    CountsFromOne "Objects reported from 1": Auction => Size "names the index";
}
