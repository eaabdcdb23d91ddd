# Sourced by slotwright-node. Sets compiler_options. The compiler shares its cores with the clients.

# By default it takes up code that has run a few thousand times, which costs far more than it saves. These counts are
# nearer to where it pays, and a busy node reaches them in seconds.
compiler_options="-XX:Tier3InvocationThreshold=2000 -XX:Tier3MinInvocationThreshold=1000 -XX:Tier3CompileThreshold=15000
    -XX:Tier4InvocationThreshold=150000 -XX:Tier4MinInvocationThreshold=18000 -XX:Tier4CompileThreshold=450000
    -XX:Tier4BackEdgeThreshold=1200000 -XX:CompileCommand=quiet"

# Each of these is compiled once, by itself. Otherwise the whole path of a request is compiled into each of its callers,
# for half a second at a time, and all of it again when one branch turns out differently.
for method in \
    base.ByteSink::grow \
    dataset.Loader::expect \
    dataset.Loader::key \
    engine.Command::run \
    engine.Dispatcher::answerRepeats \
    engine.Dispatcher::dispatch \
    engine.Keys::discard \
    engine.Keys::find \
    engine.Runner::recordTime \
    net.Session::emit \
    net.Session::parseBatch \
    net.Session::received \
    net.Session::run \
    rdb.RdbInput::refill \
    rdb.RdbReader::handOverComing \
    rdb.RdbReader::readKey \
    store.Arena::allocate \
    store.Entry::move \
    store.KeyIndex::grow \
    store.KeyIndex::rehash \
    store.Prefetcher::run \
    store.Table::add \
    store.Table::compact; do
    compiler_options="$compiler_options -XX:CompileCommand=dontinline,io.slotwright.node.$method"
done

# So are commands and an event loop's tasks. The cache keeps no profile of which lambdas a call reaches, so the first
# command or task of a new kind always has that call compiled again.
for method in \
    io.netty.util.concurrent.AbstractEventExecutor::runTask \
    io.netty.util.concurrent.SingleThreadEventExecutor::pollTaskFrom \
    'io.slotwright.node.command.*::run'; do
    compiler_options="$compiler_options -XX:CompileCommand=dontinline,$method"
done

# One call of these does the work of a batch of keys, or of an event loop's life, so they pay after far fewer calls.
for method in \
    io.netty.channel.SingleThreadIoEventLoop::run \
    io.slotwright.node.dataset.Loader::expect \
    io.slotwright.node.rdb.Crc64::update \
    io.slotwright.node.rdb.RdbReader::handOverComing \
    'io.slotwright.node.store.Prefetcher::*'; do
    compiler_options="$compiler_options -XX:CompileCommand=CompileThresholdScaling,$method,0.05"
done

# The compiler takes some of the prefetcher's calls for rare ones and leaves them as calls. That lengthens its loops, so
# fewer of their waits for memory overlap.
for method in \
    store.KeyIndex::home \
    store.KeyIndex::leafOf \
    store.KeyIndex::racyCapacity \
    store.KeyIndex::racyGuess \
    store.KeyIndex::racyTouch; do
    compiler_options="$compiler_options -XX:CompileCommand=inline,io.slotwright.node.$method"
done
