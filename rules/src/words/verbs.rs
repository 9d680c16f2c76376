//! Tells actions (`import-users`) from compound nouns (`import-jobs`).

use super::WordList;
use super::vocabulary::{COMMANDS, MOSTLY_NOUNS, MOSTLY_VERBS, ONLY_VERBS};

/// Words that say how an action runs, and come before its verb.
const ADVERBS: WordList = WordList(
    "aggregated async auto batch bulk force hard mass multi partial quick re soft streaming un",
);

/// Words that follow a verb, but never the first half of a compound noun.
const DETERMINERS: WordList = WordList("a all an my the");

/// Nouns for the means or the record of an action. A verb before one names its kind: `import-jobs`.
const INSTRUMENTS: WordList = WordList("config configuration job template");

/// Further nouns that form compounds with a verb which is also a noun: `search-terms`.
const COMPOUND_HEADS: WordList = WordList(
    "action activity agent area attempt batch cache channel code command condition conflict count
     criterion cursor date definition deployment destination detail endpoint engine error event
     execution expression failure fee field filter format frequency group handler history hook
     index interval key limit line link list location lock log manifest mapping marker method
     mode node operation option output page parameter path pattern period phase pipeline plan
     point policy pool preference preset profile provider queue quota range rate reason receipt
     report request response result revision rule run schedule scope script server session
     setting slot source spec state status step strategy stream subscription suggestion suite
     summary target task term time token trigger type unit url version view window worker
     workflow zone",
);

/// `verb:noun` compounds that are nouns by custom, which no rule would find.
const IDIOMS: WordList = WordList(
    "accept:header add:on allow:list allow:rule buy:order compute:cluster compute:environment
     compute:instance compute:resource compute:target delete:marker deny:list deny:rule do:not
     exclude:list exclude:rule export:license get:together ignore:list ignore:rule import:duty
     include:rule invite:only list:price load:balancer load:test process:instance process:model
     publish:request read:only read:receipt read:replica read:session read:state reset:password
     save:game save:point select:option sell:order set:aside set:list set:point set:top take:rate
     update:channel update:request write:ahead write:down write:off write:stream write:up",
);

/// Words that turn a verb into a noun when they end the name in the plural: `check-ins`.
const PARTICLES: WordList = WordList("backs downs ins offs ons outs overs throughs ups");

/// Words that end like the verbs in `-ize` and `-ify`.
const FALSE_ENDINGS: WordList = WordList("amplify belize maize netlify prize shopify size spotify");

/// How a word reads at the start of a name.
#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Command,
    OnlyVerb,
    MostlyVerb,
    MostlyNoun,
}

pub(super) fn without_adverbs(mut words: &[String]) -> &[String] {
    while let [first, rest @ ..] = words
        && ADVERBS.contains(first)
        && !rest.is_empty()
    {
        words = rest;
    }
    words
}

pub(super) fn can_be_verb(word: &str) -> bool {
    reading(word).is_some()
}

/// Whether the words are a verb and its object.
pub(super) fn is_action(words: &[String]) -> bool {
    let Some((verb, object)) = words.split_first() else { return false };
    let Some(reading) = reading(verb) else { return false };
    let (Some(next), Some(last)) = (object.first(), object.last()) else {
        return matches!(reading, Reading::Command | Reading::OnlyVerb);
    };
    if DETERMINERS.contains(next) && object.len() > 1 || object == ["all"] {
        return true;
    }
    let (next_noun, last_noun) = (singular(next), singular(last));
    if PARTICLES.contains(next) || IDIOMS.pairs().any(|idiom| idiom == (verb, &next_noun)) {
        return false;
    }
    let names_instrument = object.len() <= 2 && INSTRUMENTS.contains(&last_noun);
    let is_compound = names_instrument
        || object.len() <= 2
            && (INSTRUMENTS.contains(&next_noun) || COMPOUND_HEADS.contains(&next_noun));
    match reading {
        Reading::Command => true,
        Reading::OnlyVerb => !(names_instrument && object.len() == 1),
        Reading::MostlyVerb => !is_compound,
        Reading::MostlyNoun => false,
    }
}

fn singular(word: &str) -> String {
    if super::nouns::is_singular(word) { word.to_owned() } else { super::nouns::singular(word) }
}

fn reading(word: &str) -> Option<Reading> {
    listed(word).or_else(|| derived(word))
}

fn listed(word: &str) -> Option<Reading> {
    [
        (COMMANDS, Reading::Command),
        (ONLY_VERBS, Reading::OnlyVerb),
        (MOSTLY_VERBS, Reading::MostlyVerb),
        (MOSTLY_NOUNS, Reading::MostlyNoun),
    ]
    .into_iter()
    .find_map(|(list, reading)| list.contains(word).then_some(reading))
}

/// Verbs made by a suffix (`tokenize`) or from another verb by a prefix (`undelete`, `reimport`).
fn derived(word: &str) -> Option<Reading> {
    let stem = |prefix| word.strip_prefix(prefix).and_then(listed);
    if WordList("ize ify yze").has_suffix_of(word) && !FALSE_ENDINGS.has_suffix_of(word) {
        return Some(Reading::OnlyVerb);
    }
    stem("un").map(|_| Reading::OnlyVerb).or_else(|| stem("re")).or_else(|| {
        ["de", "dis", "pre", "auto", "over"].into_iter().find_map(stem).map(|_| Reading::MostlyNoun)
    })
}
