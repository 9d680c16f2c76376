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
    "abandon abort absorb accelerate accept accrue accumulate achieve acknowledge acquire adapt
     adjourn adjudicate adjust administer admit adopt advertise advise affirm agree align allocate
     alter amend analyse annotate announce anonymise apply appoint appraise approve arbitrate
     arrange arrive ascertain ask assemble assert assess assign assume attach attain attend attest
     augment authenticate authorise automate avoid bake begin bind borrow bring browse buy
     calibrate cease characterise choose circulate cite cleanse coalesce coerce collate collect
     combine come communicate compare compensate complain comply compose compress concatenate
     concede conclude confer configure confirm confiscate consider consign consolidate consult
     consume continue contribute convert convey correlate countersign curate customise deallocate
     deauthorize decide declare decode decommission decompose decompress decrement decrypt deduce
     deduct dedupe deduplicate defend defer define deflate defragment delist deliver demonstrate
     demote depart deplete deprecate depreciate deprovision dequeue deregister derive deselect
     deserialise designate destroy detach detect determine devise diagnose differentiate disallow
     disambiguate disapprove disarm disassemble disassociate disburse discard disclose disconnect
     discontinue discover discuss disenroll dismiss dismount dispose disregard disseminate
     dissociate dissolve distribute divert divide do donate eject elaborate elevate elicit
     eliminate embark embellish emit employ emulate enact enclose encode encourage encrypt endorse
     enforce engage enhance enlarge enlist enqueue enquire enrich enrol enroll ensure enter
     entitle entrust equip erase escalate establish evacuate evaluate evict examine expand
     expedite expel expend expire explain explore expose expunge extend extrapolate federate
     finalise flatten forbid foreclose forget forgive formulate fulfil fulfill furnish gather give
     greet grow harden heal hibernate hide hydrate illustrate imitate impersonate implement impose
     improve inactivate indicate induct infer inflate inform inherit initialise initiate inject
     inoculate inquire inspect instantiate instruct insure integrate interact interpolate
     interpret intersect intervene introduce introspect invalidate invent invert invest
     investigate isolate iterate keep lend let liquidate listen localise locate lose maintain make
     manage manipulate materialise maximise mediate migrate minimise mitigate multiply navigate
     negotiate nominate normalise obfuscate observe obtain occupy offboard omit operate optimise
     orchestrate organise originate overrule overturn overwrite paginate participate penalise
     perform persist personalise persuade populate postpone predefine predict prefetch preload
     prepare prepend prescribe preserve prevent prewarm prioritise proceed procure prohibit
     prolong promote proofread propagate propose prorate protect prove provide prune publish put
     quiesce randomise reactivate reapply reassign recalculate receive reclaim recognise recommend
     recompute reconcile reconfigure reconnect recover recreate redact redeem redeliver redeploy
     redrive reduce reencrypt refer refine reflect regenerate regulate reimage reimburse reinstall
     reinstate reject relinquish relocate remediate remember remind remit rename renegotiate renew
     reopen rephrase replace replenish replicate represent reproduce republish require rerank
     rescind resend resign resolve respond restrict resubmit retain retire retract retrain
     revalidate revert revise revive revoke rotate sanitise save seek seize select sell serialise
     settle shelve shorten shrink simulate solve speak standardise stimulate subscribe subtract
     succeed summarise summon supersede suppress suspend synchronise synthesise tabulate take
     teach tell terminate thaw tighten tokenise transact transcribe translate transmit transpose
     traverse treat troubleshoot truncate try understand underwrite utilise vacate validate
     visualise vouch waive warn weigh widen withdraw withhold",
);

/// Words that are nouns too, but usually verbs in a path.
pub(super) const MOSTLY_VERBS: WordList = WordList(
    "aggregate allow archive associate backfill check clear clone close compile complete compute
     connect copy cordon count crawl decline deny deploy download drain duplicate edit embed
     exclude export extract failback failover finish flush halt handle ignore import include
     increment ingest init install invite join kill load lookup mark merge move mute offload
     onboard parse patch pause peek prefill process purge query rebalance rebase reboot rebuild
     recheck refresh register reindex rekey reload render reorder rerequest rerun rescan
     reschedule reset reshard resize restart restore resume resync retry rewind rewrite rollback
     run scrape scrub search serve ship shuffle snap spawn squash start stop sync toggle transcode
     undo unsubscribe upgrade upload vend wait wipe wrap",
);

/// Words that start compound nouns (`push-tokens`) and actions (`push-pending-commits`) alike.
pub(super) const VERBS_OR_NOUNS: WordList = WordList(
    "ban block build bump capture change commit compact diff dispatch drop dump estimate fill
     filter flag follow fork format forward freeze grant group hold label link lock log map match
     mount open override pin ping play poll post preview print probe provision pull push rank
     record refund release repair replay report reserve reveal review roll sample scale scan
     schedule score seal sign skip sort split stage store stream swap switch tag tail test trace
     track train transfer transform trash trigger trim tune view void watch",
);

/// Words that can be verbs, but usually start a compound noun: `order-items`, `report-runs`.
pub(super) const MOSTLY_NOUNS: WordList = WordList(
    "access ack act address advance aid alert alias amplify answer appeal arm assist attempt
     attribute auction audit award back backup badge balance bar bargain base batch benchmark bet
     bid bill blacklist blame blend blur board bond book bookmark boost boot bootstrap bounce
     branch break bridge brief broadcast budget buffer bundle burn bypass cache call cap carry
     cash cast catch chain challenge charge chat checkin checkout checkpoint cherry chunk claim
     clean cleanup click clip clock code collapse comment commission concat conduct consent
     construct contact contest contract control cook cool coordinate correct counter cover credit
     crop cut cutover cycle debit debug decrease default delay delegate demand deposit design dial
     digest dim direct discharge discount dispense display dispute dock document downgrade
     downvote draft drag draw drill drive dry earn echo elect email empty end escape escrow
     exchange excuse exempt exercise exit expense experiment fail fast favorite favour favourite
     fax feature feed file finance fine fire fit fix flash flip float fly focus fold force
     forecast forfeit form free friend fuel fund gift go grab grade graduate guarantee guess hand
     handoff handover hang harvest hash heartbeat heat help highlight hire hit honor honour hook
     host increase index intercept interrupt interview invoice issue jump kick land launch lead
     learn lease leave levy license lift light like limit lint loan lodge login logout look loop
     lower mail manufacture mask measure meet mention message meter mint mirror mix mock model
     moderate monitor nack name nest note nudge number offer offset opt order own pack package
     page paint pair park partition pass paste pay payout peer permit pick pickup pivot place plan
     plant pledge plot plug poke pool pop port position pour power practice present press price
     prime produce profile program progress project prompt proxy punch purchase quarantine
     question queue quit quote raise rate reach react rebate recall recap recruit recycle redirect
     reference refuse relay remark rent repay repeat reply request requisition rescue research
     rest restock return reverse reward ride ring rollout rollover round route rsvp sanction scrap
     screen scroll seat secure seed segment separate sequence service shadow shard share shift
     shop shortlist shut shutdown signal signin signout signup silence sleep slice snapshot snooze
     source spend spin sponsor spread stack stake stamp star stash steer step stitch stock strike
     strip stub substitute sum supply support surrender survey sweep swipe taint tally tap target
     tax tear tender text thank throttle throw tick tie tip top touch tow trade transition
     transport travel triage trust turn tweet type upsell upvote use vacuum value version vest vet
     veto visit volunteer vote waitlist wake walk warm wash water welcome whitelist win wire
     witness work yank yield zip zoom",
);
