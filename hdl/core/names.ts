import { DesignError, type Site } from "./errors.js";

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

// SystemVerilog's words count too: most tools read Verilog files with a SystemVerilog parser.
const VERILOG =
  words(`accept_on alias always always_comb always_ff always_latch and assert assign assume automatic
  before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking
  cmos config const constraint context continue cover covergroup coverpoint cross deassign default defparam design
  disable dist do edge else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup
  endinterface endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum
  event eventually expect export extends extern final first_match for force foreach forever fork forkjoin function
  generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir include
  initial inout input inside instance int integer interconnect interface intersect join join_any join_none large let
  liblist library local localparam logic longint macromodule mailbox matches medium modport module nand negedge nettype new
  nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive
  priority process program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand
  randc randcase randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran
  rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared semaphore sequence shortint shortreal
  showcancelled signed small soft solve specify specparam static string strong strong0 strong1 struct super supply0
  supply1 sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0
  tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until until_with untyped use
  uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard wire with within wone wor wreal xnor xor`);

// A port becomes a member of a C++ class under Verilator, which warns of these.
const CPP =
  words(`abort alignas alignof and_eq asm atomic_cancel atomic_commit atomic_noexcept auto bit_vector bitand
  bitor catch cdecl char char16_t char32_t compl complex concept const_cast const_iterator const_reference constexpr
  decltype delete deque double dynamic_cast explicit false far float friend goto huge inline interrupt iterator list
  long map multimap multiset mutable namespace near noexcept not_eq nullptr operator or_eq override pascal
  priority_queue private public queue reference register reinterpret_cast requires sc_clock sc_in sc_inout sc_out
  sc_signal sensitive sensitive_neg sensitive_pos set short sizeof stack static_assert static_cast switch synchronized
  template thread_local throw transaction_safe transaction_safe_dynamic true try type_info typeid typename uint16_t
  uint32_t uint8_t using vector volatile wchar_t xor_eq`);

export const isReserved = (name: string): boolean => VERILOG.has(name);

export function checkName(name: string, site: Site, isPort = false): void {
  if (typeof name !== "string" || !/^[A-Za-z_]\w{0,199}$/.test(name)) {
    throw new DesignError(
      `${JSON.stringify(name)} is not a Verilog name`,
      "Use up to 200 ASCII letters, digits and underscores, and no digit first.",
      site,
    );
  }
  if (VERILOG.has(name) || (isPort && CPP.has(name))) {
    const language = VERILOG.has(name) ? "Verilog or SystemVerilog" : "the C++ that Verilator writes";
    throw new DesignError(`"${name}" is a reserved word in ${language}`, "Choose another name.", site);
  }
}

/** The names of one module. Letter case does not tell two apart: VHDL flows and some file systems ignore it. */
export class Namespace {
  private readonly taken = new Map<string, { name: string; site: Site }>();

  claim(name: string, site: Site, isPort = false): string {
    checkName(name, site, isPort);
    const earlier = this.taken.get(name.toLowerCase());
    if (earlier) {
      throw new DesignError(
        `duplicate name: "${name}" is already declared${earlier.name === name ? "" : ` as "${earlier.name}"`} at ${earlier.site.toString()}`,
        /(^|_)(clk|rst)$/i.test(name)
          ? "If it is the clock or the reset, do not declare it: the first register adds those ports. Otherwise rename one."
          : "Rename one. Members of bundles and ports of instances take the names parent_member.",
        site,
      );
    }
    this.taken.set(name.toLowerCase(), { name, site });
    return name;
  }
}
