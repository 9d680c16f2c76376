use restwright::resource;

#[resource(singleton = "profile")] //~
struct Profile { locale: Option<String> }

fn main() {}
