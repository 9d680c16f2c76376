//! Names that a careless check would refuse.

use restwright::{Id, Resources, resource, resources};

macro_rules! collections {
    ($($name:ident $collection:literal $prefix:literal,)*) => {
        $(
            #[resource(collection = $collection, id_prefix = $prefix)]
            struct $name {
                id: Id<Self>,
            }
        )*

        /// More than eight, which precepts allows.
        #[must_use]
        pub fn collections() -> Resources {
            resources![$($name),*]
        }
    };
}

collections! {
    Sku "skus" "sku",
    Kpi "kpis" "kpi",
    Person "people" "per",
    Series "series" "ser",
    Output "outputs" "out",
    Post "posts" "post",
    PriceList "price-lists" "pl",
    CheckRun "check-runs" "cr",
    CodeOfConduct "codes-of-conduct" "coc",
    ImportJob "import-jobs" "job",
    ApiKey "api-keys" "key",
}

/// Its fields are keywords of Rust and SQL.
#[allow(clippy::non_minimal_cfg, reason = "the point is a condition that is never or always true")]
#[resource(collection = "tickets", id_prefix = "tic")]
pub struct Ticket {
    id: Id<Self>,
    #[field(filter, sort)]
    r#type: String,
    #[field(unique(per = r#type))]
    order: u32,
    #[cfg_attr(all(), field(filter))]
    group: String,
    #[cfg(any())]
    #[field(nonsense)]
    absent: Nowhere,
}
