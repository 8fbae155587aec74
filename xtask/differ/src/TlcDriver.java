import java.io.BufferedReader;
import java.io.File;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

import tlc2.TLC;
import tlc2.TLCGlobals;
import tlc2.output.EC;
import util.InternTable;
import util.SimpleFilenameToStream;
import util.UniqueString;

/**
 * Runs TLC many times in one JVM, so that it is loaded and compiled once.
 *
 * <p>The arguments are TLC's flags. Each line of input is the path of a spec. The answer is TLC's
 * output, and then a line with "@exit" and the exit code. The first spec is only a warm-up: it must
 * use each module and feature of the later ones, and none of their strings.
 */
public class TlcDriver {
    public static void main(String[] flags) throws Exception {
        PrintStream out = System.out;
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        List<UniqueString> ownStrings = null;
        for (String line; (line = in.readLine()) != null; ) {
            File spec = new File(line);
            int[] code = {255};
            // TLC keeps some state for each thread, so each run gets a new one.
            Thread thread = new Thread(() -> code[0] = check(flags, spec));
            thread.start();
            thread.join();
            if (ownStrings == null) {
                ownStrings = internedStrings();
            }
            reset(ownStrings);
            out.println();
            out.println("@exit " + code[0]);
            out.flush();
        }
        System.exit(0);
    }

    private static int check(String[] flags, File spec) {
        List<String> arguments = new ArrayList<>(List.of(flags));
        arguments.addAll(List.of("-metadir", new File(spec.getParent(), "states").getPath(), spec.getPath()));
        TLC tlc = new TLC();
        if (!tlc.handleParameters(arguments.toArray(new String[0]))) {
            return 1;
        }
        tlc.setResolver(new SimpleFilenameToStream(spec.getParent()));
        return EC.ExitStatus.errorConstantToExitStatus(tlc.process());
    }

    private static List<UniqueString> internedStrings() throws Exception {
        List<UniqueString> strings = new ArrayList<>();
        for (UniqueString string : (UniqueString[]) field(InternTable.class, "table").get(UniqueString.internTbl)) {
            if (string != null) {
                strings.add(string);
            }
        }
        return strings;
    }

    /**
     * TLC orders strings as it first met them, and notes in each name where its definition is. So it
     * must forget the strings of a spec, but keep those that its classes hold in constants.
     */
    private static void reset(List<UniqueString> ownStrings) throws Exception {
        InternTable table = new InternTable(4096);
        Method put = InternTable.class.getDeclaredMethod("put", UniqueString.class);
        put.setAccessible(true);
        for (UniqueString string : ownStrings) {
            string.setLoc(-1);
            put.invoke(table, string);
        }
        Field counter = field(InternTable.class, "tokenCnt");
        counter.set(table, counter.get(UniqueString.internTbl));
        UniqueString.internTbl = table;
        UniqueString.setVariableCount(0);
        TLCGlobals.mainChecker = null;
        field(Class.forName("tlc2.tool.liveness.LiveWorker"), "errFoundByThread").set(null, -1);
    }

    private static Field field(Class<?> owner, String name) throws Exception {
        Field field = owner.getDeclaredField(name);
        field.setAccessible(true);
        return field;
    }
}
