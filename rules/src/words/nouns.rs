//! The number of one lower-case noun.

use super::WordList;

/// Nouns with one form for both numbers, or with no plural at all.
const INVARIANT: WordList = WordList(
    "advice aircraft analytics apparel audio baggage bison cargo cattle chassis clothing corps
     crossroads deer diabetes economics equipment ethics evidence feedback fish footage freight
     furniture garbage headquarters homework information jewellery jewelry knowledge kudos
     legislation livestock logistics luggage machinery mail mathematics means merchandise moose
     music news offspring personnel physics police politics research salmon sheep spacecraft
     staff telemetry traffic trivia trout watercraft wildlife",
);

/// As [`INVARIANT`], also at the end of a closed compound: `metadata`, `timeseries`.
const INVARIANT_ENDINGS: WordList =
    WordList("data media series species software hardware firmware malware middleware");

/// `singular:plural`, as whole words.
const IRREGULAR: WordList = WordList(
    "addendum:addenda alga:algae alumnus:alumni automaton:automata axis:axes bacterium:bacteria
     cactus:cacti calf:calves corpus:corpora curriculum:curricula die:dice echo:echoes elf:elves
     embargo:embargoes erratum:errata foot:feet fungus:fungi genus:genera goose:geese half:halves
     hero:heroes larva:larvae leaf:leaves life:lives loaf:loaves locus:loci louse:lice man:men
     maximum:maxima memorandum:memoranda minimum:minima mouse:mice nucleus:nuclei ox:oxen
     phenomenon:phenomena potato:potatoes quantum:quanta quiz:quizzes radius:radii scarf:scarves
     self:selves spectrum:spectra stimulus:stimuli stratum:strata syllabus:syllabi taxon:taxa
     thief:thieves tomato:tomatoes tooth:teeth torpedo:torpedoes vertebra:vertebrae veto:vetoes
     volcano:volcanoes wharf:wharves wolf:wolves",
);

/// `singular:plural`, also at the end of a closed compound: `salespeople`, `bookshelves`.
const IRREGULAR_ENDINGS: WordList = WordList(
    "analysis:analyses appendix:appendices chairman:chairmen child:children craftsman:craftsmen
     crisis:crises criterion:criteria diagnosis:diagnoses fisherman:fishermen foreman:foremen
     knife:knives matrix:matrices oasis:oases person:people prognosis:prognoses salesman:salesmen
     shelf:shelves synopsis:synopses thesis:theses vertex:vertices wife:wives woman:women",
);

/// `singular:plural` for classical plurals that are accepted beside the regular one.
const CLASSICAL: WordList = WordList(
    "antenna:antennae bureau:bureaux codex:codices focus:foci formula:formulae forum:fora
     index:indices lemma:lemmata millennium:millennia persona:personae schema:schemata
     symposium:symposia terminus:termini thesaurus:thesauri",
);

/// Singulars and acronyms whose `s` no rule accounts for.
const SINGULAR_IN_S: WordList = WordList(
    "adfs as asbestos atlas aws bias bus cannabis canvas chaos christmas cifs cms cors cosmos dais
     ddns ddos debris dns ecs efs eks ethos fps gas gcs gis gps has hdfs hls https iaas ios ipfs
     iris is its jenkins js jwks kms kubernetes lens lms macos mantis mdns mms mtls nas nfs onus
     opus os paas pancreas pelvis plus pos postgres qos rds redis saas sms sns sos sqs tennis
     thermos this thus tls trellis tts tvos us vcs vps was watchos ws yes",
);

const SINGULAR_ENDINGS: WordList = WordList("ss sis itis polis alias praxis");

/// Nouns in `u`, whose plurals look like Latin singulars.
const ENDINGS_IN_U: WordList = WordList("cpu eau gpu guru haiku menu sku sudoku tofu tpu tutu vcu");

/// Nouns whose final `e` would be taken for part of the plural ending.
const ENDINGS_IN_E: WordList = WordList(
    "abuse avalanche blouse brownie cache calorie cause clause cliche cookie excuse freebie fuse
     genie goalie headache hoodie house misuse moustache movie newbie niche pause prairie quiche
     reuse rookie selfie smoothie sortie spouse tranche zombie",
);

/// Nouns whose `ch` sounds as `k`, and so take a plain `s`.
const HARD_CH: WordList = WordList("epoch monarch stomach tech");

/// Up to this length an unknown word in `us` is an acronym's plural (`skus`), not Latin (`status`).
const MAX_ACRONYM_PLURAL: usize = 4;

pub(super) fn is_plural(word: &str) -> bool {
    is_invariant(word) || irregular_singular(word).is_some() || has_plural_s(word)
}

pub(super) fn is_singular(word: &str) -> bool {
    is_invariant(word) || !is_plural(word)
}

pub(super) fn plural(word: &str) -> String {
    let irregular = replace(word, IRREGULAR.pairs(), IRREGULAR_ENDINGS.pairs());
    if let Some(plural) = irregular {
        plural
    } else if let Some(stem) = word.strip_suffix("sis") {
        format!("{stem}ses")
    } else if let Some(stem) =
        word.strip_suffix('y').filter(|stem| !stem.ends_with(['a', 'e', 'o', 'u']))
    {
        format!("{stem}ies")
    } else if ends_in_sibilant(word) {
        format!("{word}es")
    } else {
        format!("{word}s")
    }
}

pub(super) fn singular(word: &str) -> String {
    if let Some(singular) = irregular_singular(word) {
        return singular;
    }
    let without_s = word.strip_suffix('s').unwrap_or(word);
    let Some(stem) = without_s.strip_suffix('e') else {
        return without_s.to_owned();
    };
    if ENDINGS_IN_E.has_suffix_of(without_s) || stem.len() <= 2 {
        without_s.to_owned()
    } else if let Some(stem) = stem.strip_suffix('i') {
        format!("{stem}y")
    } else if ends_in_sibilant(stem) && !has_plural_s(stem) {
        stem.to_owned()
    } else {
        without_s.to_owned()
    }
}

fn is_invariant(word: &str) -> bool {
    INVARIANT.contains(word) || INVARIANT_ENDINGS.has_suffix_of(word)
}

fn ends_in_sibilant(word: &str) -> bool {
    WordList("s x zz tz ch sh").has_suffix_of(word) && !HARD_CH.has_suffix_of(word)
}

fn has_plural_s(word: &str) -> bool {
    let Some(stem) = word.strip_suffix('s').filter(|stem| !stem.is_empty()) else {
        return false;
    };
    let is_latin =
        stem.ends_with('u') && word.len() > MAX_ACRONYM_PLURAL && !ENDINGS_IN_U.has_suffix_of(stem);
    !(is_latin
        || SINGULAR_IN_S.contains(word)
        || SINGULAR_ENDINGS.has_suffix_of(word)
        || IRREGULAR.pairs().any(|(singular, _)| singular == word))
}

fn irregular_singular(word: &str) -> Option<String> {
    let reversed = |(singular, plural)| (plural, singular);
    let whole = IRREGULAR.pairs().chain(CLASSICAL.pairs());
    replace(word, whole.map(reversed), IRREGULAR_ENDINGS.pairs().map(reversed))
}

/// Applies the first `(from, to)` pair that matches the whole word, or else its ending.
fn replace<'a>(
    word: &str,
    mut whole: impl Iterator<Item = (&'a str, &'a str)>,
    mut endings: impl Iterator<Item = (&'a str, &'a str)>,
) -> Option<String> {
    whole.find_map(|(from, to)| (from == word).then(|| to.to_owned())).or_else(|| {
        endings.find_map(|(from, to)| Some(format!("{}{to}", word.strip_suffix(from)?)))
    })
}
