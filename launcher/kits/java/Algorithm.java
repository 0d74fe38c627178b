import java.util.HashSet;
import java.util.Set;

/**
 * The echo algorithm: a wave spreads from the root, and its echo comes back along a spanning tree.
 *
 * <p>Every node runs this class. Keep all that a node remembers in its fields, and never in a static one. You may
 * print. A node knows id, isRoot, neighbors and weight(neighbor). The launcher reads father, children and, at the root,
 * terminated; father and terminated are declared already.
 */
public class Algorithm extends Spanlab.Node {
    Set<String> children = new HashSet<>();
    boolean reached = false;
    Set<String> waiting = new HashSet<>(neighbors); // The neighbors that have not been heard from.

    /** Runs once, at the root. */
    @Override
    protected void start() {
        spread();
        echoIfDone();
    }

    /** Runs when a message of kind EXPLORE arrives. */
    void onExplore(String sender) {
        waiting.remove(sender);
        if (!reached) {
            father = sender;
            spread();
        }
        echoIfDone();
    }

    /** Runs when a message of kind ECHO arrives. */
    void onEcho(String sender) {
        waiting.remove(sender);
        children.add(sender);
        echoIfDone();
    }

    void spread() {
        reached = true;
        for (String neighbor : neighbors) {
            if (!neighbor.equals(father)) { // Compare ids with equals, never with ==.
                // A message can carry fields: after send(neighbor, "EXPLORE", Map.of("hops", 1)),
                // onExplore(String sender, Spanlab.Message message) reads message.getInt("hops").
                send(neighbor, "EXPLORE");
            }
        }
    }

    void echoIfDone() {
        if (!waiting.isEmpty()) {
            return;
        }
        if (isRoot) {
            terminated = true;
        } else {
            send(father, "ECHO");
        }
    }

    public static void main(String[] args) {
        Spanlab.run(Algorithm::new);
    }
}
