//! The names of the families. Each doc comment is also the family's line in `generate --help`.

macro_rules! families {
    ($(#[$doc:meta])* $kind:ident { $($(#[$help:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
        #[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
        pub(crate) enum $kind {
            $($(#[$help])* #[serde(rename = $name)] #[cfg_attr(feature = "cli", value(name = $name))] $variant,)*
        }

        impl $kind {
            #[cfg(test)]
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

families! {
    /// Which pairs are edges.
    Shape {
        /// Every pair is an edge
        Complete = "complete",
        /// The paper's: each pair is an edge with probability --density
        ErdosRenyi = "erdos-renyi",
        /// The paper's: row degrees are uniform within --radius of --density times the columns
        DispersedDegree = "dispersed-degree",
        /// Each row has --degree random edges
        Sparse = "sparse",
        /// One path, whose only full matching is the diagonal
        Chain = "chain",
        /// The diagonal and all above it
        Triangular = "triangular",
        /// Each row has --degree neighbouring columns, wrapping round
        Band = "band",
        /// Layers of --degree rows, joined to their own and the next layer's columns at --density
        Layered = "layered",
        /// Separate blocks of --degree rows and columns, filled at --density
        Blocks = "blocks",
    }
}

families! {
    /// What the edges weigh, within a range.
    Model {
        /// The paper's: uniform over the range
        Uniform = "uniform",
        /// The paper's: a share --low is uniform in the lowest hundredth of the range, the rest above it
        UniformLowHigh = "uniform-low-high",
        /// The paper's: a share --low has the least weight, the rest the greatest
        LowOrHigh = "low-or-high",
        /// One to four distinct weights
        Ties = "ties",
        /// Copies of a few rows and columns
        Repeats = "repeats",
        /// A row's number plus a column's, plus 0 or 1, so that all matchings nearly tie
        Sums = "sums",
        /// Too few cheap columns, nearly equal, that every row wants
        PriceWar = "price-war",
        /// Row times column, stretched over the range
        MacholWien = "machol-wien",
        /// Rounded distances between random points in a square
        Plane = "plane",
        /// The diagonal or the planted matching is dear, and all else is cheap
        DearMatching = "dear-matching",
        /// Within 1 of a power of two
        PowersOfTwo = "powers-of-two",
        /// Within 1 of a power of ten
        PowersOfTen = "powers-of-ten",
        /// Small differences at the end of the range that is further from 0
        Offset = "offset",
        /// Every length in bits is as likely as any other
        MixedMagnitudes = "mixed-magnitudes",
        /// A share --low is small, and the rest is one huge weight that stands for "forbidden"
        BigM = "big-m",
    }
}

families! {
    /// A change to any shape or model.
    Modifier {
        /// Add a full matching
        Planted = "planted",
        /// Leave about a quarter of the rows and an eighth of the columns with one edge
        LoneEdges = "lone-edges",
        /// Every full matching needs one certain edge
        BarelyFeasible = "barely-feasible",
        /// The largest matching is one pair short
        BarelyInfeasible = "barely-infeasible",
        /// Put the rows and the columns in random order
        Shuffled = "shuffled",
        /// Reverse the rows, the columns or both
        Reversed = "reversed",
        /// Set about a third of the weights to 0
        Zeros = "zeros",
        /// Negate every weight
        Negative = "negative",
        /// Negate about half of the weights
        MixedSigns = "mixed-signs",
    }
}

impl Shape {
    /// Whether the shape has no structure, and so no matching of its own.
    pub(super) fn is_random(self) -> bool {
        matches!(self, Self::ErdosRenyi | Self::DispersedDegree | Self::Sparse)
    }
}
