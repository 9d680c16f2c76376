//! English verbs, by how they read at the start of a name.

use super::WordList;

/// The verbs of RPC method names. What follows one is its object, whatever it is.
pub(super) const COMMANDS: WordList = WordList(
    "activate add append calculate cancel create deactivate delete describe disable enable
     enumerate execute fetch find generate get insert invoke list modify mutate read remove
     retrieve send set show submit suggest summarize update upsert write",
);

/// Verbs that are rarely or never nouns.
pub(super) const ONLY_VERBS: WordList = WordList(
    "abandon abort absorb accept accrue accumulate achieve acknowledge acquire adapt adjudicate
     adjust administer admit adopt advertise advise affirm agree align allocate allow alter amend
     analyse annotate announce anonymise apply appoint appraise approve arbitrate arrange arrive
     ask assemble assert assess assign assume attach attend attest authenticate authorise
     automate begin bind bring browse buy calibrate choose circulate cite cleanse coalesce
     collate collect combine communicate compare compensate complain comply compose compress
     concatenate conclude configure confirm confiscate consider consign consolidate consume
     contribute convert correlate countersign curate deallocate deauthorize decide declare
     decline decode decommission decompress decrement decrypt deduct dedupe deduplicate defend
     defer define defragment delist deliver demonstrate demote deny depart deprecate depreciate
     deprovision dequeue deregister derive deselect designate destroy detach detect determine
     diagnose disallow disapprove disassociate disburse discard disclose disconnect discontinue
     discover discuss dismiss dispose dissolve distribute divert do donate eject elevate
     eliminate embark emit employ emulate enact encode encrypt endorse enforce engage enhance
     enlist enqueue enquire enrich enrol enroll ensure enter entitle equip erase escalate
     establish evacuate evaluate evict examine exclude expand expedite expel expire explain
     explore expose expunge extend extrapolate federate finalise flatten forbid foreclose forget
     forgive fulfil fulfill gather give greet hibernate hide ignore impersonate implement impose
     improve include induct infer inform inherit initialise initiate inject inquire inspect
     instantiate instruct insure integrate interpolate interpret introduce introspect invalidate
     invert invest investigate isolate iterate lend liquidate locate maintain make manage
     materialise mediate migrate mitigate multiply navigate negotiate nominate observe obtain
     occupy offboard omit operate optimise orchestrate organise originate overrule overturn
     paginate participate penalise perform persist populate postpone predict prepare prepend
     prescribe preserve prevent prioritise proceed procure prohibit prolong promote propagate
     propose prorate protect prove provide prune publish put quiesce reassign receive recommend
     reconcile recover redact redeem reduce refine regulate reimburse reinstate reject relocate
     remediate remind remit rename renew reopen reorder replace replenish replicate represent
     reproduce require rescind resend resign resolve respond restrict resubmit retain retire
     retract revert revise revive revoke rotate sanitise save seek seize select sell settle
     shorten simulate subscribe subtract summarise summon supersede suppress suspend synchronise
     take terminate translate transmit troubleshoot truncate underwrite vacate validate waive
     withdraw withhold",
);

/// Words that are nouns too, but usually verbs in a path.
pub(super) const MOSTLY_VERBS: WordList = WordList(
    "aggregate archive associate check clear clone close compile complete compute connect copy
     count crawl deploy download drain duplicate edit export extract finish flush handle import
     increment ingest install invite join load lookup mark merge move mute patch pause process
     purge query reboot refresh register reset resize restart restore resume retry rollback run
     search ship start stop sync toggle undo upgrade upload wipe",
);

/// Words that can be verbs, but usually start a compound noun: `order-items`, `report-runs`.
pub(super) const MOSTLY_NOUNS: WordList = WordList(
    "access ack act address advance aid alert alias amplify answer appeal arm assist attempt
     attribute auction audit award back backfill backup badge bake balance ban bar bargain base
     batch benchmark bet bid bill blacklist blame blend block blur board bond book bookmark boost
     boot bootstrap borrow bounce branch break bridge brief broadcast budget buffer build bump
     bundle burn bypass cache call cap capture carry cash cast catch chain challenge change
     charge chat checkin checkout checkpoint cherry chunk claim clean cleanup click clip clock
     code collapse come comment commission commit compact concat conduct consent construct
     consult contact contest continue contract control cook cool coordinate cordon correct
     counter cover credit crop cut cutover cycle debit debug decrease default delay delegate
     demand deposit design dial diff digest dim direct discharge discount dispatch dispense
     display dispute divide dock document downgrade downvote draft drag draw drill drive drop dry
     dump earn echo elect email embed empty end escape escrow estimate exchange excuse exempt
     exercise exit expense experiment fail failback failover fast favorite favour favourite fax
     feature feed file fill filter finance fine fire fit fix flag flash flip float fly focus fold
     follow force forecast forfeit fork form format forward free freeze friend fuel fund gift go
     grab grade graduate grant group grow guarantee guess halt hand handoff handover hang harvest
     hash heal heartbeat heat help highlight hire hit hold honor honour hook host hydrate
     increase index init intercept interrupt interview invoice issue jump keep kick kill label
     land launch lead learn lease leave let levy license lift light like limit link lint listen
     loan lock lodge log login logout look loop lose lower mail manufacture map mask match
     measure meet mention message meter mint mirror mix mock model moderate monitor mount nack
     name nest note nudge number offer offload offset onboard open opt order override overwrite
     own pack package page paint pair park parse partition pass paste pay payout peek peer permit
     pick pickup pin ping pivot place plan plant play pledge plot plug poke poll pool pop port
     position post pour power practice present press preview price prime print probe produce
     profile program progress project prompt proofread provision proxy pull punch purchase push
     quarantine question queue quit quote raise rank rate reach react rebase rebate recall recap
     record recruit recycle redirect refer reference reflect refund refuse relay release remark
     render rent repair repay repeat replay reply report request requisition rescue research
     reserve reshard rest restock return reveal reverse review reward rewind ride ring roll
     rollout rollover round route rsvp sample sanction scale scan schedule score scrap scrape
     screen scroll scrub seal seat secure seed segment separate sequence serve service shadow
     shard share shelve shift shop shortlist shrink shuffle shut shutdown sign signal signin
     signout signup silence skip sleep slice snapshot snooze solve sort source spawn speak spend
     spin split sponsor spread squash stack stage stake stamp star stash steer step stitch stock
     store stream strike strip stub substitute sum supply support surrender survey swap sweep
     swipe switch tag tail taint tally tap target tax teach tear tell tender test text thank thaw
     throttle throw tick tie tip top touch tow trace track trade train transact transcode
     transcribe transfer transform transition transport trash travel traverse treat triage
     trigger trim trust try tune turn tweet type upsell upvote use vacuum value vend version vest
     vet veto view visit void volunteer vote vouch wait waitlist wake walk warm warn wash watch
     water weigh welcome whitelist win wire witness work wrap yank yield zip zoom",
);
