%% The workloads of ../recant. Run: erl -noshell -run workloads main NAME ARGUMENTS...
-module(workloads).
-export([main/1, ping_pong/1, ask/1, ring/2, fan_in/2, spawn_tree/1, idle/1, transfer/3, mnesia/4]).
-export([mnesia_on_disk/3, payload/3, latency/1]).
-export([init/1, handle_call/3]).

main([Name | Arguments]) ->
    Workload = list_to_atom(Name),
    prepare(Workload),
    Before = measure(Workload),
    Result = apply(?MODULE, Workload, [list_to_integer(A) || A <- Arguments]),
    io:format("~b ~b~n", [Result, measure(Workload) - Before]),
    halt().

prepare(mnesia) ->
    ok = mnesia:start(),
    {atomic, ok} = mnesia:create_table(account, [{ram_copies, [node()]}, {attributes, [number, balance]}]);
prepare(mnesia_on_disk) ->
    Folder = os:getenv("BENCH_STORE"),
    _ = file:del_dir_r(Folder),
    ok = application:set_env(mnesia, dir, Folder),
    ok = logger:set_primary_config(level, error),
    ok = mnesia:create_schema([node()]),
    ok = mnesia:start(),
    {atomic, ok} = mnesia:create_table(account, [{disc_copies, [node()]}, {attributes, [number, balance]}]);
prepare(_) -> ok.

measure(idle) -> erlang:memory(total);
measure(_) -> erlang:monotonic_time(nanosecond).

ping_pong(RoundTrips) -> ping(spawn(fun pong/0), 0, RoundTrips).

ping(_, Count, Count) -> Count;
ping(Peer, Count, RoundTrips) ->
    Peer ! {self(), Count},
    receive Next -> ping(Peer, Next, RoundTrips) end.

pong() -> receive {From, Count} -> From ! Count + 1, pong() end.

ask(RoundTrips) ->
    {ok, Server} = gen_server:start(?MODULE, [], []),
    ask(Server, 0, RoundTrips).

ask(_, Count, Count) -> Count;
ask(Server, Count, RoundTrips) -> ask(Server, gen_server:call(Server, Count, infinity), RoundTrips).

init([]) -> {ok, none}.
handle_call(Count, _, State) -> {reply, Count + 1, State}.

%% A binary stands for a string, and a tuple for a vector.
payload(Kind, Bytes, Messages) ->
    payload(spawn(fun measurer/0), Kind, Bytes, binary:copy(<<"x">>, Bytes), Messages, 0).

payload(_, _, _, _, 0, Total) -> Total;
payload(Server, Kind, Bytes, Text, Messages, Total) ->
    Server ! {self(), case Kind of 0 -> binary:copy(Text); 1 -> erlang:make_tuple(Bytes div 8, Messages) end},
    receive Size -> payload(Server, Kind, Bytes, Text, Messages - 1, Total + Size) end.

measurer() ->
    receive
        {From, Text} when is_binary(Text) -> From ! byte_size(Text);
        {From, Numbers} -> From ! 8 * tuple_size(Numbers)
    end,
    measurer().

latency(Samples) ->
    spawn(fun Spin() -> Spin() end),
    Server = spawn(fun pong/0),
    Delays = lists:sort([delay(Server) || _ <- lists:seq(1, Samples)]),
    io:format("~b ~b~n", [length(Delays), lists:nth(Samples * 99 div 100 + 1, Delays)]),
    halt().

delay(Server) ->
    Began = erlang:monotonic_time(nanosecond),
    timer:sleep(1),
    1 = ping(Server, 0, 1),
    erlang:monotonic_time(nanosecond) - Began - 1000000.

ring(Actors, Hops) ->
    Next = lists:foldl(fun(_, To) -> spawn(fun() -> member(To) end) end, self(), lists:seq(2, Actors)),
    lap(Next, 0, Hops).

lap(_, Count, Hops) when Count >= Hops -> Count;
lap(Next, Count, Hops) ->
    Next ! Count + 1,
    receive Back -> lap(Next, Back, Hops) end.

member(Next) -> receive Count -> Next ! Count + 1, member(Next) end.

fan_in(Senders, Messages) ->
    process_flag(message_queue_data, off_heap),
    Self = self(),
    [spawn(fun() -> send_up_to(Self, 1, Messages) end) || _ <- lists:seq(1, Senders)],
    add_up(Senders * Messages, 0).

send_up_to(_, Next, Last) when Next > Last -> ok;
send_up_to(To, Next, Last) -> To ! Next, send_up_to(To, Next + 1, Last).

add_up(0, Sum) -> Sum;
add_up(Count, Sum) -> receive Value -> add_up(Count - 1, Sum + Value) end.

spawn_tree(Depth) -> spawn_branches(1, Depth), add_up(1, 0).

spawn_branches(0, _) -> ok;
spawn_branches(Count, Depth) ->
    Parent = self(),
    spawn(fun() -> Parent ! branch(Depth) end),
    spawn_branches(Count - 1, Depth).

branch(0) -> 1;
branch(Depth) -> spawn_branches(10, Depth - 1), add_up(10, 1).

idle(Actors) -> idle(Actors, 0).

idle(0, Started) -> Started;
idle(Actors, Started) ->
    Boss = self(),
    spawn(fun() -> Boss ! 1, receive stop -> ok end end),
    idle(Actors - 1, add_up(1, Started)).

transfer(Clients, AccountCount, Transfers) ->
    Boss = self(),
    Numbers = lists:seq(1, AccountCount),
    Accounts = list_to_tuple([spawn(fun() -> account(1000000) end) || _ <- Numbers]),
    [spawn(fun() -> client(Accounts, Seed, 1, Transfers div Clients), Boss ! 0 end) || Seed <- lists:seq(1, Clients)],
    add_up(Clients, 0),
    lists:sum([begin element(N, Accounts) ! {balance, Boss}, N * add_up(1, 0) end || N <- Numbers]).

account(Balance) ->
    receive
        {change, From, _, true} -> From ! false, account(Balance);
        {change, From, Amount, false} -> From ! true, account(Balance + Amount);
        {balance, From} -> From ! Balance, account(Balance)
    end.

client(_, _, Number, Transfers) when Number > Transfers -> ok;
client(Accounts, Seed, Number, Transfers) ->
    {From, Seed1} = pick(Accounts, Seed),
    {To, Seed2} = pick(Accounts, Seed1),
    true = change(From, -5, false),
    true = change(To, 5, Number rem 10 =:= 0) orelse change(From, 5, false),
    client(Accounts, Seed2, Number + 1, Transfers).

pick(Accounts, Seed) ->
    Next = Seed * 48271 rem 2147483647,
    {element(Next rem tuple_size(Accounts) + 1, Accounts), Next}.

change(Account, Amount, Refuse) ->
    Account ! {change, self(), Amount, Refuse},
    receive Accepted -> Accepted end.

%% The same transfers, isolated. A read takes the write lock at once, which spares Mnesia an upgrade.
mnesia(Clients, AccountCount, Transfers, 0) -> mnesia(Clients, AccountCount, Transfers, in_memory);
mnesia(Clients, AccountCount, Transfers, 1) -> mnesia(Clients, AccountCount, Transfers, overlapping);
mnesia(Clients, AccountCount, Transfers, Mode) ->
    Boss = self(),
    Numbers = lists:seq(1, AccountCount),
    [mnesia:dirty_write({account, N, 1000000}) || N <- Numbers],
    Accounts = list_to_tuple(Numbers),
    [spawn(fun() -> transact(Accounts, Seed, 1, Transfers div Clients, Mode), Boss ! 0 end)
     || Seed <- lists:seq(1, Clients)],
    add_up(Clients, 0),
    lists:sum([N * Balance || N <- Numbers, {account, _, Balance} <- mnesia:dirty_read(account, N)]).

%% Each client waits until its transfer is on disk.
mnesia_on_disk(Clients, AccountCount, Transfers) -> mnesia(Clients, AccountCount, Transfers, on_disk).

transact(_, _, Number, Transfers, _) when Number > Transfers -> ok;
transact(Accounts, Seed, Number, Transfers, Mode) ->
    {From, Seed1} = pick(Accounts, Seed),
    {To, Seed2} = pick(Accounts, Seed1),
    {Outcome, _} = mnesia:transaction(fun() ->
        add(From, -5),
        Mode =:= overlapping andalso erlang:yield(),
        add(To, 5),
        Number rem 10 =:= 0 andalso mnesia:abort(refused)
    end),
    Mode =:= on_disk andalso Outcome =:= atomic andalso (ok = mnesia:sync_log()),
    transact(Accounts, Seed2, Number + 1, Transfers, Mode).

add(Account, Amount) ->
    [{account, _, Balance}] = mnesia:read(account, Account, write),
    mnesia:write({account, Account, Balance + Amount}).
