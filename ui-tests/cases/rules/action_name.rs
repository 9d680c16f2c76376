use restwright::{Verb, verb};

const FINE: Verb = verb!("mark-paid");
const CAMEL: Verb = verb!("markPaid"); //~
const NOUN: Verb = verb!("cancellation"); //~
const BULK: Verb = verb!("bulk-cancel"); //~
const STANDARD: Verb = verb!("delete"); //~
const UNQUOTED: Verb = verb!(cancel); //~

fn main() {}
