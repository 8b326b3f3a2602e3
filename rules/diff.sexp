(rule (alias apply) (action (diff {{source}} {{corrected}})))
