# `machgate mutate` compiles one file of the solver and links, thousands of times. These settings make
# that quicker, and the instructions that run are still those of an ordinary build.
include(CheckCSourceRuns)
include(CheckLinkerFlag)

# Of a kernel's clones, only the one that the loader would choose here is compiled. See solver/kernel.h.
foreach(instructions IN ITEMS avx512f avx2)
  check_c_source_runs("int main(void) { return !__builtin_cpu_supports(\"${instructions}\"); }"
                      MACHGATE_RUNS_${instructions})
  if(MACHGATE_RUNS_${instructions})
    set(MACHGATE_SOLVER_DEFINITIONS MACHGATE_ONLY_CLONE="${instructions}")
    break()
  endif()
endforeach()

# The other cores are busy with other mutants, so lld would gain nothing from threads.
set(quick_lld -fuse-ld=lld LINKER:--threads=1)
set(quick_gold -fuse-ld=gold)
foreach(linker IN ITEMS lld gold)
  check_linker_flag(C "${quick_${linker}}" MACHGATE_LINKS_QUICKLY_WITH_${linker})
  if(MACHGATE_LINKS_QUICKLY_WITH_${linker})
    add_link_options(${quick_${linker}})
    break()
  endif()
endforeach()

# A thin archive names its objects and does not copy them. ar writes its index, so ranlib is not needed.
set(CMAKE_C_ARCHIVE_CREATE "<CMAKE_AR> qcsT <TARGET> <OBJECTS>")
set(CMAKE_C_ARCHIVE_APPEND "<CMAKE_AR> qsT <TARGET> <OBJECTS>")
set(CMAKE_C_ARCHIVE_FINISH "")

# A plain ar loads the plugin of every compiler that is installed, which takes longer than its work.
if(CMAKE_C_COMPILER_AR)
  set(CMAKE_AR "${CMAKE_C_COMPILER_AR}")
endif()
