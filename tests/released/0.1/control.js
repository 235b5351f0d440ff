// Macros of each kind of hole.
macro \< unless (${test}) { ${...body} } \> => \< if (!${test}) { ${...body} } \>;
macro \< swap(${a: Name}, ${b}); \> => \< { let tmp = ${a}; ${a} = ${b}; ${b} = tmp; } \>;
macro \< pairs({ ${...\< ${k: Name}: ${v} \>} }) \> => \( [${...\< [${k}, ${v}] \>}] );
