from verify.audit.by_law import judge_on_law as judge_on_stated_law
