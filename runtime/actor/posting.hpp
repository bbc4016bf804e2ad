// Puts messages, spawns and notifications in the post, with their tags and their entries in the trace.
#pragma once

#include "actor/actor.hpp"

namespace recant::runtime {

/// Addresses, tags and records a message, and posts it. `sender` is null for process code.
void dispatch(Node& node, Actor* sender, Pid to, Owned<Message> message, Site site);

/// The same for a spawn on node `where`.
Pid start_actor(Node& node, Actor* parent, int where, const detail::Job& job, Site site);

void answer_claim(Node& node, const Envelope& claim);

/// Sends a notification, for an actor that exists or for one that is gone.
void notify(Node& node, Pid from, Pid to, protocol::Notification notification);

}  // namespace recant::runtime
