use restwright::{Id, resource};
use restwright::{Action, Api, Problem, Public, Repository, resources, verb};

#[resource(collection = "orders", guideline = "zalando", bulk(create))]
struct Order { id: Id<Self> }

#[resource(collection = "users", guideline = "openrest", bulk(create))] //~
struct User { id: Id<Self> }

async fn cancel(_: Repository, _: Order, (): ()) -> Result<(), Problem> { Ok(()) }

fn api() -> Api {
    let cancel = Action::on_item(verb!("cancel"), cancel);
    Api::new("Shop", "1.0.0", resources![Order]).auth(Public).action(cancel) //~
}

fn main() {}
