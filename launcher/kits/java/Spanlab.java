import java.io.*;
import java.lang.reflect.*;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.*;
import java.util.function.Supplier;

/**
 * The spanlab kit for Java 11 and later. Your algorithm uses it; you need not change it.
 *
 * <p>The launcher asks one question on each line: "this node, in this state, gets this message". The kit rebuilds the
 * node from the state, calls your method, and replies with the new state and what was sent.
 */
public final class Spanlab {
    private static final int MAX_DEPTH = 32; // of values within values
    private static final int MAX_FRAMES = 10; // of a stack trace
    private static final int MAX_UNFINISHED = 65536; // bytes of a printed line that wait for its end

    private static final Log LOG = new Log();
    private static final List<Object> SENT = new ArrayList<>();
    private static final Map<String, Field> VARIABLES = new TreeMap<>();
    private static final Map<String, Method> HANDLERS = new HashMap<>();
    private static Map<String, Object> question;
    private static Map<String, Object> facts;
    private static boolean constructing;

    private Spanlab() {}

    /** What a node knows of the network. The fields that you add are its variables. */
    public abstract static class Program {
        static {
            // Before your class is loaded, so that it also holds what is printed before `run`.
            System.setOut(new PrintStream(LOG, true, StandardCharsets.UTF_8));
            System.setErr(new PrintStream(new FileOutputStream(FileDescriptor.err), true, StandardCharsets.UTF_8));
        }

        public final transient String id = (String) facts.get("id");
        public final transient boolean isRoot = (Boolean) facts.get("root");
        /** The neighbors' ids, in port order. */
        public final transient List<String> neighbors = Collections.unmodifiableList(cast(facts.get("neighbors")));

        public String father;

        private Program() {}

        /** The weight of the link to a neighbor. */
        public final double weight(String neighbor) {
            List<Number> weights = cast(facts.get("weights"));
            return weights.get(port(neighbor, "has no link to")).doubleValue();
        }
    }

    /** An algorithm that sends messages. A message of kind ACK goes to {@code onAck(String sender)}. */
    public abstract static class Node extends Program {
        public boolean terminated;

        protected Node() {}

        /** Runs once, at the root. */
        protected abstract void start();

        /** Sends a message to a neighbor. */
        public final void send(String to, String kind) {
            send(to, kind, Map.of());
        }

        /** Sends a message with fields. Its handler takes a {@link Message} after the sender. */
        public final void send(String to, String kind, Map<String, ?> fields) {
            if (constructing) throw new Mistake("the constructor may not send; start sends the first messages");
            port(to, "cannot send to");
            Map<String, Object> message = new TreeMap<>();
            for (String name : new TreeSet<>(fields.keySet())) {
                message.put(name, encode(fields.get(name), "the field " + name, 0));
            }
            if (kind == null || message.put("kind", kind) != null) {
                throw new Mistake("a message has one kind, as in send(to, \"LAYER\", Map.of(\"layer\", 1))");
            }
            SENT.add(Map.of("to", to, "message", message));
        }
    }

    /** The fields of a message that has arrived. */
    public static final class Message {
        private final Map<String, Object> fields = cast(question.get("message"));

        private Message() {}

        public int getInt(String name) {
            return cast(get(name, int.class));
        }

        public long getLong(String name) {
            return cast(get(name, long.class));
        }

        public double getDouble(String name) {
            return cast(get(name, double.class));
        }

        public boolean getBoolean(String name) {
            return cast(get(name, boolean.class));
        }

        /** A string, list, set or map. */
        public <T> T get(String name) {
            return cast(get(name, Object.class));
        }

        /** A value of the given type, such as an enum or an array. */
        public <T> T get(String name, Class<T> type) {
            if (!fields.containsKey(name)) throw new Mistake("the message " + json(fields) + " has no field " + name);
            return cast(decode(fields.get(name), type));
        }
    }

    /** A self-stabilizing algorithm, where R is your own class. Its variables are its register. */
    public abstract static class Rule<R> extends Program {
        /** The network has at most this many nodes. */
        public final transient int bound = ((Number) facts.getOrDefault("bound", 0)).intValue();

        protected Rule() {}

        /** Sets this node's variables from those of the neighbors that it can hear, which come in port order. */
        protected abstract void compute(Map<String, R> registers);

        /** Sets the variables to any values, drawn from {@code random}. */
        protected void arbitrary(Random random) {
            throw new Mistake("--arbitrary needs a method arbitrary(Random random) in " + name(this));
        }

        /** The port at which a neighbor that {@code compute} reads has this node. */
        public final int index(String neighbor) {
            for (Map<String, Object> each : readings()) {
                if (each.get("from").equals(neighbor)) return ((Number) each.get("index")).intValue();
            }
            throw new Mistake("no register of " + json(neighbor) + " was read in this step");
        }
    }

    /** A use of the kit that cannot work. */
    private static final class Mistake extends RuntimeException {
        private static final long serialVersionUID = 1;

        Mistake(String message) {
            super(message);
        }
    }

    // Steps.

    /** Answers the launcher's questions with your class, until there are no more. */
    public static void run(Supplier<? extends Program> algorithm) {
        BufferedReader questions = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        System.setIn(InputStream.nullInputStream()); // A Scanner must not take a question.
        try {
            for (String line = questions.readLine(); line != null; line = questions.readLine()) {
                if (!line.startsWith("{")) {
                    System.err.println("The launcher runs this program: give it as --program 'java Algorithm'.");
                    System.exit(1);
                }
                question = cast(new Parser(line).value());
                facts = cast(question.get("node"));
                SENT.clear();
                Map<String, Object> reply = new TreeMap<>();
                try {
                    reply.put("state", save(step(algorithm)));
                    if (!SENT.isEmpty()) reply.put("send", SENT);
                } catch (ReflectiveOperationException | RuntimeException | Error error) {
                    reply.put("error", explain(error instanceof InvocationTargetException ? error.getCause() : error));
                }
                reply.put("reply", question.get("step"));
                LOG.reply(json(reply));
            }
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    private static Program step(Supplier<? extends Program> algorithm) throws ReflectiveOperationException {
        Program node = load(algorithm, cast(question.get("state")));
        String event = (String) question.get("event");
        if (node instanceof Rule && !facts.containsKey("bound")) {
            throw new Mistake(name(node) + " is a Rule: run it with --stabilizing");
        }
        if (event.equals("init")) return node;
        if (node instanceof Rule && event.equals("arbitrary")) {
            // A Random's first draws are alike for seeds that are close, so the seed is scrambled.
            long seed = new SplittableRandom(((Number) question.get("seed")).longValue()).nextLong();
            ((Rule<?>) node).arbitrary(new Random(seed));
        } else if (node instanceof Rule) {
            Map<String, Program> registers = new LinkedHashMap<>();
            for (Map<String, Object> each : readings()) {
                registers.put((String) each.get("from"), load(algorithm, cast(each.get("state"))));
            }
            Spanlab.<Rule<Program>>cast(node).compute(registers);
        } else if (event.equals("start")) {
            ((Node) node).start();
        } else if (event.equals("message")) {
            deliver(node, (String) question.get("from"), new Message());
        } else {
            throw new Mistake(name(node) + " is a Node: run it without --stabilizing");
        }
        return node;
    }

    private static void deliver(Program node, String sender, Message message) throws ReflectiveOperationException {
        String kind = message.get("kind");
        StringBuilder name = new StringBuilder("on");
        boolean startsWord = true;
        for (char c : kind.toCharArray()) {
            boolean inWord = Character.isLetterOrDigit(c);
            if (inWord) name.append(startsWord ? Character.toUpperCase(c) : Character.toLowerCase(c));
            startsWord = !inWord;
        }
        Method handler = HANDLERS.get(HANDLERS.containsKey(name.toString()) ? name.toString() : "on" + kind);
        if (handler == null) {
            throw new Mistake("a message of kind " + kind + " came, but " + name(node) + " has no method " + name
                    + "(String sender) or " + name + "(String sender, Spanlab.Message message)");
        }
        handler.invoke(node, Arrays.copyOf(new Object[] {sender, message}, handler.getParameterCount()));
    }

    /** Finds the variables and the handlers. Those of a subclass win. */
    private static void inspect(Class<?> type) {
        if (type != Program.class) inspect(type.getSuperclass());
        for (Field field : type.getDeclaredFields()) {
            if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) != 0 || field.isSynthetic()) continue;
            field.setAccessible(true);
            VARIABLES.put(field.getName(), field);
        }
        for (Method method : type.getDeclaredMethods()) {
            List<Class<?>> takes = List.of(method.getParameterTypes());
            if (takes.equals(List.of(String.class)) || takes.equals(List.of(String.class, Message.class))) {
                method.setAccessible(true);
                HANDLERS.merge(method.getName(), method, Spanlab::fuller);
            }
        }
    }

    /** Reflection lists methods in no fixed order, so of two with one name the one that takes a message wins. */
    private static Method fuller(Method known, Method found) {
        return known.getParameterCount() > found.getParameterCount() ? known : found;
    }

    private static Program load(Supplier<? extends Program> algorithm, Map<String, Object> state)
            throws IllegalAccessException {
        Program node;
        constructing = true;
        try {
            node = algorithm.get();
        } finally {
            constructing = false;
        }
        if (VARIABLES.isEmpty()) inspect(node.getClass());
        if (state == null) return node;
        for (Field field : VARIABLES.values()) {
            String name = field.getName();
            Object value = state.get(name.equals("layer") && state.containsKey("$layer") ? "$layer" : name);
            field.set(node, decode(value, field.getGenericType()));
        }
        return node;
    }

    /** The launcher reads `children` as a list, and `layer` as a whole number or null. */
    private static Map<String, Object> save(Program node) throws IllegalAccessException {
        Map<String, Object> state = new TreeMap<>();
        for (Field field : VARIABLES.values()) {
            String name = field.getName();
            Object value = field.get(node);
            Object encoded = encode(value, name, 0);
            if (name.equals("children") && value instanceof Set) encoded = ((Map<?, ?>) encoded).get("$set");
            if (name.equals("layer") && value instanceof Double) {
                double layer = (Double) value;
                if (layer == (long) layer) encoded = (long) layer;
                if (layer == Double.POSITIVE_INFINITY) {
                    state.put("$layer", encoded);
                    encoded = null;
                }
            }
            state.put(name, encoded);
        }
        return state;
    }

    /** The error and its stack trace, without the frames of the kit and of Java's own library. */
    private static String explain(Throwable error) {
        List<String> lines = new ArrayList<>(List.of(error instanceof Mistake ? error.getMessage() : error.toString()));
        for (StackTraceElement frame : error.getStackTrace()) {
            String file = frame.getFileName();
            if (frame.getMethodName().equals("run") && "Spanlab.java".equals(file)) break;
            if (frame.getModuleName() != null || file == null || file.equals("Spanlab.java")) continue;
            if (lines.size() <= MAX_FRAMES) lines.add("    at " + frame);
        }
        return String.join("\n", lines);
    }

    private static int port(String neighbor, String fault) {
        List<String> neighbors = cast(facts.get("neighbors"));
        int port = neighbors.indexOf(neighbor);
        if (port >= 0) return port;
        throw new Mistake(
                json(facts.get("id")) + " " + fault + " " + json(neighbor) + ": its neighbors are " + json(neighbors));
    }

    private static List<Map<String, Object>> readings() {
        return cast(question.getOrDefault("read", List.of()));
    }

    private static String name(Object value) {
        return value.getClass().getSimpleName();
    }

    @SuppressWarnings("unchecked")
    private static <T> T cast(Object value) {
        return (T) value;
    }

    // Values. What JSON lacks is written as an object with one key, such as {"$set": [1, 2]}.

    /** Orders any two encoded values. */
    private static int compare(Object a, Object b) {
        if (a instanceof String && b instanceof String) return ((String) a).compareTo((String) b);
        if (a instanceof Number != b instanceof Number) return a instanceof Number ? -1 : 1;
        if (a instanceof String != b instanceof String) return a instanceof String ? -1 : 1;
        int order = a instanceof Number ? Double.compare(((Number) a).doubleValue(), ((Number) b).doubleValue()) : 0;
        return order != 0 ? order : json(a).compareTo(json(b));
    }

    private static Object encode(Object value, String where, int depth) {
        if (value == null || value instanceof Boolean) return value;
        if (value instanceof String || value instanceof Character) {
            String text = value.toString();
            if (new String(text.getBytes(StandardCharsets.UTF_8), StandardCharsets.UTF_8).equals(text)) return text;
            throw new Mistake(where + " cannot be stored: it holds a string with half of a character");
        }
        if (value instanceof Enum) return ((Enum<?>) value).name();
        if (value instanceof Integer || value instanceof Long || value instanceof Short || value instanceof Byte) {
            return value;
        }
        if (value instanceof BigInteger) return Map.of("$int", value.toString());
        if (value instanceof Double || value instanceof Float) {
            return Double.isFinite(((Number) value).doubleValue()) ? value : Map.of("$float", value.toString());
        }
        if (depth == MAX_DEPTH) {
            throw new Mistake(where + " cannot be stored: it holds itself, or is more than " + MAX_DEPTH
                    + " levels deep");
        }
        if (value instanceof SortedSet && ((SortedSet<?>) value).comparator() != null
                || value instanceof SortedMap && ((SortedMap<?, ?>) value).comparator() != null) {
            throw new Mistake(where + " cannot be stored: its comparator would be lost");
        }
        List<Object> items = new ArrayList<>();
        if (value.getClass().isArray()) {
            for (int i = 0; i < Array.getLength(value); i++) items.add(encode(Array.get(value, i), where, depth + 1));
            return items;
        }
        if (value instanceof List || value instanceof Deque || value instanceof Set) {
            for (Object each : (Collection<?>) value) items.add(encode(each, where, depth + 1));
            if (!(value instanceof Set)) return items;
            items.sort(Spanlab::compare);
            return Map.of("$set", items);
        }
        if (value instanceof Map) {
            Map<Object, Object> sorted = new TreeMap<>(Spanlab::compare);
            boolean plain = true;
            for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
                Object key = encode(entry.getKey(), where, depth + 1);
                plain &= key instanceof String && !((String) key).startsWith("$");
                sorted.put(key, encode(entry.getValue(), where, depth + 1));
            }
            for (Map.Entry<?, ?> entry : sorted.entrySet()) items.add(Arrays.asList(entry.getKey(), entry.getValue()));
            return plain ? sorted : Map.of("$map", items);
        }
        throw new Mistake(where + " cannot be stored: it holds a value of type " + name(value)
                + ". Use null, booleans, numbers, strings, enums, arrays, lists, deques, sets and maps");
    }

    /** Rebuilds a value as the declared type, as far as there is one. */
    private static Object decode(Object json, Type declared) {
        Type[] inner = {Object.class, Object.class};
        if (declared instanceof ParameterizedType) inner = ((ParameterizedType) declared).getActualTypeArguments();
        Class<?> type = erase(declared);
        String tag = "";
        Object value = json;
        if (json instanceof Map && ((Map<?, ?>) json).size() == 1) {
            String key = (String) ((Map<?, ?>) json).keySet().iterator().next();
            if (key.startsWith("$")) {
                tag = key;
                value = ((Map<?, ?>) json).get(key);
            }
        }
        if (tag.equals("$int")) value = new BigInteger((String) value);
        if (tag.equals("$float")) value = Double.valueOf((String) value);

        if (value instanceof Map || tag.equals("$map")) {
            Map<Object, Object> map = choose(type, new LinkedHashMap<>(), new TreeMap<>());
            Map<Object, Object> entries = value instanceof Map ? cast(value) : new LinkedHashMap<>();
            if (value instanceof List) {
                for (List<?> pair : Spanlab.<List<List<?>>>cast(value)) entries.put(pair.get(0), pair.get(1));
            }
            for (Object key : entries.keySet()) map.put(decode(key, inner[0]), decode(entries.get(key), inner[1]));
            return map;
        }
        if (value instanceof List && type.isArray()) {
            List<?> items = (List<?>) value;
            Type itemType = declared instanceof GenericArrayType
                    ? ((GenericArrayType) declared).getGenericComponentType()
                    : type.getComponentType();
            Object array = Array.newInstance(type.getComponentType(), items.size());
            for (int i = 0; i < items.size(); i++) Array.set(array, i, decode(items.get(i), itemType));
            return array;
        }
        if (value instanceof List) {
            Collection<Object> items = tag.equals("$set") || Set.class.isAssignableFrom(type)
                    ? choose(type, new LinkedHashSet<>(), new TreeSet<>())
                    : choose(type, new ArrayList<>(), new LinkedList<>(), new ArrayDeque<>(), new Stack<>());
            for (Object each : (List<?>) value) items.add(decode(each, inner[0]));
            return items;
        }
        if (value instanceof Number) {
            Number number = (Number) value;
            boolean small = number instanceof Integer;
            if (type == double.class || type == Double.class) return number.doubleValue();
            if (type == float.class || type == Float.class) return number.floatValue();
            if ((type == long.class || type == Long.class) && small) return number.longValue();
            if (type == int.class && small || type == long.class && number instanceof Long) return number;
            if ((type == short.class || type == Short.class) && small) return number.shortValue();
            if ((type == byte.class || type == Byte.class) && small) return number.byteValue();
        }
        if (value instanceof String && (type == char.class || type == Character.class)) {
            return ((String) value).charAt(0);
        }
        if (value instanceof String && type.isEnum()) {
            for (Object each : type.getEnumConstants()) if (((Enum<?>) each).name().equals(value)) return each;
        }
        if (value == null ? !type.isPrimitive() : type.isInstance(value)) return value;
        if (value instanceof Boolean && type == boolean.class) return value;
        throw new Mistake(json(json) + " cannot be read as " + type.getSimpleName());
    }

    private static Class<?> erase(Type type) {
        if (type instanceof ParameterizedType) return erase(((ParameterizedType) type).getRawType());
        if (type instanceof GenericArrayType) {
            return Array.newInstance(erase(((GenericArrayType) type).getGenericComponentType()), 0).getClass();
        }
        return type instanceof Class ? (Class<?>) type : Object.class;
    }

    /** The first of some empty collections that a variable of this type can hold. */
    private static <T> T choose(Class<?> type, Object... candidates) {
        for (Object candidate : candidates) if (type.isInstance(candidate)) return cast(candidate);
        throw new Mistake("a collection cannot be read as " + type.getSimpleName() + ". Declare a List, Set or Map");
    }

    // JSON, which Java's own library lacks.

    private static String json(Object value) {
        return append(new StringBuilder(), value).toString();
    }

    private static StringBuilder append(StringBuilder out, Object value) {
        String comma = "";
        if (value instanceof Map) {
            Map<?, ?> sorted = value instanceof TreeMap ? (Map<?, ?>) value : new TreeMap<>((Map<?, ?>) value);
            out.append('{');
            for (Map.Entry<?, ?> entry : sorted.entrySet()) {
                append(append(out.append(comma), entry.getKey()).append(':'), entry.getValue());
                comma = ",";
            }
            return out.append('}');
        }
        if (value instanceof List) {
            out.append('[');
            for (Object each : (List<?>) value) {
                append(out.append(comma), each);
                comma = ",";
            }
            return out.append(']');
        }
        if (!(value instanceof String)) return out.append(value);
        out.append('"');
        for (char c : ((String) value).toCharArray()) {
            int escape = Parser.ESCAPED.indexOf(c);
            if (escape >= 0) out.append('\\').append(Parser.ESCAPES.charAt(escape));
            else if (c < ' ') out.append(String.format("\\u%04x", (int) c));
            else out.append(c);
        }
        return out.append('"');
    }

    /** Reads a line of the launcher's, which is always well formed. */
    private static final class Parser {
        static final String ESCAPES = "\"\\bfnrt";
        static final String ESCAPED = "\"\\\b\f\n\r\t";

        private final String text;
        private int at;

        Parser(String text) {
            this.text = text;
        }

        /** Passes the next sign if it is this one. Commas and colons tell nothing, and are skipped like spaces. */
        private boolean take(char sign) {
            while (" \t,:".indexOf(text.charAt(at)) >= 0) at++;
            if (text.charAt(at) != sign) return false;
            at++;
            return true;
        }

        Object value() {
            if (take('"')) return string();
            if (take('{')) {
                Map<String, Object> map = new TreeMap<>();
                while (!take('}')) map.put((String) value(), value());
                return map;
            }
            if (take('[')) {
                List<Object> list = new ArrayList<>();
                while (!take(']')) list.add(value());
                return list;
            }
            int start = at;
            while (" \t,]}".indexOf(text.charAt(at)) < 0) at++;
            String word = text.substring(start, at);
            if (word.equals("null")) return null;
            if (word.equals("true") || word.equals("false")) return Boolean.valueOf(word);
            if (word.contains(".") || word.contains("e") || word.contains("E")) return Double.valueOf(word);
            BigInteger whole = new BigInteger(word);
            if (whole.bitLength() < Integer.SIZE) return whole.intValue();
            return whole.bitLength() < Long.SIZE ? (Object) whole.longValue() : whole;
        }

        private String string() {
            StringBuilder out = new StringBuilder();
            for (char c = text.charAt(at++); c != '"'; c = text.charAt(at++)) {
                if (c == '\\') {
                    c = text.charAt(at++);
                    if (c == 'u') c = (char) Integer.parseInt(text.substring(at, at += 4), 16);
                    else if (c != '/') c = ESCAPED.charAt(ESCAPES.indexOf(c));
                }
                out.append(c);
            }
            return out.toString();
        }
    }

    /** Stands in for standard output. It passes on whole lines only, and none that could be taken for a reply. */
    private static final class Log extends OutputStream {
        private final OutputStream out = new FileOutputStream(FileDescriptor.out);
        private final ByteArrayOutputStream unfinished = new ByteArrayOutputStream();

        @Override
        public void write(int b) throws IOException {
            // The constructor runs again in every step, but to the algorithm it ran only once.
            if (constructing && question.containsKey("state")) return;
            boolean startsCharacter = (b & 0xc0) != 0x80;
            if (b == '\n' || unfinished.size() >= MAX_UNFINISHED && startsCharacter) endLine();
            if (b != '\n') unfinished.write(b);
        }

        void reply(String line) throws IOException {
            if (unfinished.size() > 0) endLine();
            send(line);
        }

        private void endLine() throws IOException {
            String line = unfinished.toString(StandardCharsets.UTF_8);
            unfinished.reset();
            send(line.strip().startsWith("{") && line.contains("\"reply\"") ? "printed: " + line : line);
        }

        private void send(String line) throws IOException {
            out.write(line.concat("\n").getBytes(StandardCharsets.UTF_8));
        }
    }
}
