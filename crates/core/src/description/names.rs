//! The names that are safe for a chip or a pin, which end up in Verilog, C++, file names and shells.

const LONGEST: usize = 32;

/// The keywords of SystemVerilog and C++ that could pass for a name, and the words of case files and maps.
const RESERVED: &str = "alias always always_comb always_ff always_latch and assert assign assume automatic \
    before begin bind bins binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle checker \
    class clocking cmos config const constraint context continue cover covergroup coverpoint cross \
    deassign default defparam design disable dist do edge else end endcase endchecker endclass \
    endclocking endconfig endfunction endgenerate endgroup endinterface endmodule endpackage \
    endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually \
    expect export extends extern final first_match for force foreach forever fork forkjoin function \
    generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies \
    import incdir include initial inout input inside instance int integer interconnect interface \
    intersect join join_any join_none large let liblist library local localparam logic longint \
    macromodule matches medium modport module nand negedge nettype new nexttime nmos nor \
    noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive \
    priority program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect \
    pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on \
    accept_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually \
    s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled signed small \
    soft solve specify specparam static string strong strong0 strong1 struct super supply0 supply1 \
    sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit tran \
    tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until \
    until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while \
    wildcard wire with within wor xnor xor \
    asm auto bool catch char delete double explicit false float friend goto inline long mutable \
    namespace operator private public register short sizeof switch template throw true try typeid \
    typename using volatile eval name trace \
    mailbox process randomize semaphore std wone wreal \
    all volts";

/// Why `name` is not safe, unless it is.
pub(super) fn complaint(name: &str) -> Option<String> {
    let is_word = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    let lower = name.to_ascii_lowercase();
    let shown: String = name.escape_debug().take(LONGEST + 8).collect();
    if !is_word || name.len() > LONGEST || name.contains("__") {
        Some(format!(
            "`{shown}` is not a safe identifier; begin with a letter, and use at most {LONGEST} \
             letters, digits and single `_`"
        ))
    } else if lower.starts_with("lcdcosim") || RESERVED.split(' ').any(|word| word == lower) {
        Some(format!(
            "`{shown}` is a reserved word, and so not a safe identifier; choose another name"
        ))
    } else {
        None
    }
}
