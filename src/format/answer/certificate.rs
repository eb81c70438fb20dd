//! The certificate that an answer brings, in the form that `solve --json` prints.

use super::cells::index;
use crate::error::excerpt;
use crate::format::cell::decimal;
use crate::format::fault::{Result, fail};
use crate::format::tree::Node;
use crate::instance::{Certificate, Cover, HallViolator, LimitPrices, Prices, Side};

/// `None` if it is of no known kind.
pub(super) fn certificate(object: &Node) -> Result<Option<Certificate>> {
    let member = |key| object.member(key)?.map_or_else(|| fail!(object.at, "the certificate lacks \"{key}\""), Ok);
    let prices =
        || -> Result<_> { Ok(Prices { rows: member("rows")?.list(decimal)?, cols: member("cols")?.list(decimal)? }) };
    let side = |word: &str| match word {
        "rows" => Ok(Side::Rows),
        "cols" => Ok(Side::Cols),
        _ => fail!("{} is not rows or cols", excerpt(word)),
    };
    Ok(Some(match object.member("kind")?.map_or("", |kind| &kind.text) {
        "prices" => Certificate::Prices(prices()?),
        "hall_violator" => Certificate::HallViolator(HallViolator {
            side: member("side")?.parse(side)?,
            members: member("members")?.list(index)?,
            neighbours: member("neighbours")?.list(index)?,
        }),
        "cover" => Certificate::Cover(Cover {
            cover_rows: member("cover_rows")?.list(index)?,
            cover_cols: member("cover_cols")?.list(index)?,
            level: member("level")?.parse(decimal)?,
            prices: prices()?,
        }),
        "cost_limit" => {
            Certificate::CostLimit(LimitPrices { limit: member("limit")?.parse(decimal)?, prices: prices()? })
        }
        _ => return Ok(None),
    }))
}
